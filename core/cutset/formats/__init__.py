"""Files: reading networks, writing answers, and the base classes of file plugins."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from cutset.formats.output import table_text, write, write_curve, write_network
from cutset.formats.plugins import Reader, Writer
from cutset.tables.input_file import InputFile
from cutset.tables.limits import MAX_DEPTH, MAX_NODES
from cutset.words import counted, figure, percent, rounded

if TYPE_CHECKING:
    from cutset.formats.edge_tables import find_ends, read_columns, read_edge_table
    from cutset.formats.input import read
    from cutset.formats.portable import PortableProblem
    from cutset.network.column_names import end_columns, id_column
    from cutset.network.labels import label_of
    from cutset.network.places import coordinates_of, near_segments
    from cutset.network.truth import truth
    from cutset.network.ways import edge_attributes
    from cutset.problem.measure import Measure
    from cutset.result import curve_points
    from cutset.tables.workbooks import read_sheets
else:
    # These need NumPy, which a plugin's `__init__` should not wait for.
    _HOMES = {
        "formats.edge_tables": ("find_ends", "read_columns", "read_edge_table"),
        "formats.input": ("read",),
        "formats.portable": ("PortableProblem",),
        "network.column_names": ("end_columns", "id_column"),
        "network.labels": ("label_of",),
        "network.places": ("coordinates_of", "near_segments"),
        "network.truth": ("truth",),
        "network.ways": ("edge_attributes",),
        "problem.measure": ("Measure",),
        "result": ("curve_points",),
        "tables.workbooks": ("read_sheets",),
    }

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                return getattr(_import_module(f"cutset.{home}"), name)
        raise AttributeError(f"module 'cutset.formats' has no attribute {name!r}")


__all__ = [
    "MAX_DEPTH",
    "MAX_NODES",
    "InputFile",
    "Measure",
    "PortableProblem",
    "Reader",
    "Writer",
    "coordinates_of",
    "counted",
    "curve_points",
    "edge_attributes",
    "end_columns",
    "figure",
    "find_ends",
    "id_column",
    "label_of",
    "near_segments",
    "percent",
    "read",
    "read_columns",
    "read_edge_table",
    "read_sheets",
    "rounded",
    "table_text",
    "truth",
    "write",
    "write_curve",
    "write_network",
]
