"""Files: reading networks, writing answers, and the base classes of file plugins."""

from cutset.formats.columns import end_columns, id_column
from cutset.formats.files import InputFile
from cutset.formats.limits import MAX_DEPTH, MAX_NODES
from cutset.formats.plugins import Reader, Writer
from cutset.formats.reading import read, read_demand_rows, read_edge_table
from cutset.formats.writing import (
    check_curve_destination,
    check_destination,
    table_text,
    write,
    write_curve,
    write_network,
    write_table,
)

__all__ = [
    "MAX_DEPTH",
    "MAX_NODES",
    "InputFile",
    "Reader",
    "Writer",
    "check_curve_destination",
    "check_destination",
    "end_columns",
    "id_column",
    "read",
    "read_demand_rows",
    "read_edge_table",
    "table_text",
    "write",
    "write_curve",
    "write_network",
    "write_table",
]
