"""Files: reading networks, writing answers, and the base classes of file plugins."""

from cutset.formats.columns import end_columns, id_column
from cutset.formats.files import InputFile
from cutset.formats.limits import MAX_DEPTH, MAX_NODES
from cutset.formats.plugins import Reader, Writer
from cutset.formats.reading import read, read_edge_table
from cutset.formats.writing import (
    table_text,
    write,
    write_curve,
    write_network,
)

__all__ = [
    "MAX_DEPTH",
    "MAX_NODES",
    "InputFile",
    "Reader",
    "Writer",
    "end_columns",
    "id_column",
    "read",
    "read_edge_table",
    "table_text",
    "write",
    "write_curve",
    "write_network",
]
