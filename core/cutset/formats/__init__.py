"""Files: reading networks, writing answers, and the base classes of file plugins."""

from cutset.formats.input import read, read_edge_table
from cutset.formats.output import (
    table_text,
    write,
    write_curve,
    write_network,
)
from cutset.formats.plugins import Reader, Writer
from cutset.network.column_names import end_columns, id_column
from cutset.tables.input_file import InputFile
from cutset.tables.limits import MAX_DEPTH, MAX_NODES
from cutset.words import counted, figure

__all__ = [
    "MAX_DEPTH",
    "MAX_NODES",
    "InputFile",
    "Reader",
    "Writer",
    "counted",
    "end_columns",
    "figure",
    "id_column",
    "read",
    "read_edge_table",
    "table_text",
    "write",
    "write_curve",
    "write_network",
]
