"""The built-in file formats. Each parser is imported only when a file needs it."""

import cutset
from cutset.formats import Reader


@cutset.hookimpl
def register_readers() -> list[Reader]:
    from cutset_adapters.files.readers import READERS

    return list(READERS)
