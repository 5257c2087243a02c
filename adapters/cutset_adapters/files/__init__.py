"""The built-in file formats. Each parser is imported only when a file needs it."""

import cutset
from cutset.formats import Reader, Writer
from cutset_adapters.files.readers import READERS
from cutset_adapters.files.writers import (
    CsvWriter,
    ExcelWriter,
    GeojsonWriter,
    GraphmlWriter,
    JsonWriter,
)


@cutset.hookimpl
def register_readers() -> list[Reader]:
    return list(READERS)


@cutset.hookimpl
def register_writers() -> list[Writer]:
    return [CsvWriter(), JsonWriter(), GraphmlWriter(), ExcelWriter(), GeojsonWriter()]
