"""Which formats are read, and how each is recognised."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from cutset.formats import InputFile, Reader

if TYPE_CHECKING:
    from cutset import Network


@dataclass
class BuiltIn(Reader):
    name: str
    summary: str = field()
    extensions: tuple[str, ...] = field()
    parser: str
    test: Callable[[InputFile], bool] | None = None

    def recognises(self, file: InputFile) -> bool:
        return self.test is not None and self.test(file)

    def read(self, file: InputFile) -> "Network":
        parser = self.parser if self.parser.startswith("cutset") else f"{__package__}.{self.parser}"
        network: Network = resolve_name(parser)(file)
        return network


def _starts(pattern: str, comments: str = "(?!)") -> Callable[[InputFile], bool]:
    """Test what comes first, after blank lines and lines that start as `comments`."""
    whole = rf"(?i)(?:\s*+(?:{comments})[^\n]*+)*+\s*+(?:{pattern})"
    return lambda file: re.match(whole, file.head) is not None


def _has_line(pattern: str) -> Callable[[InputFile], bool]:
    return lambda file: re.search(rf"(?im)^[ \t]*+(?:{pattern})", file.head) is not None


def _has_root(tag: str) -> Callable[[InputFile], bool]:
    pattern = rf"<(?:!DOCTYPE\s+|\w+:)?{tag}[\s>]"
    return lambda file: file.head.lstrip().startswith("<") and bool(re.search(pattern, file.head))


def _is_adjacency(file: InputFile) -> bool:
    lines = [line.strip() for line in file.head.split("\n", 50)[:50]]
    lines = [line for line in lines if line and not line.startswith(("#", "%"))]
    counted = bool(lines) and lines[0].isdigit()
    pattern = r"[^\s:,;]+\s*:" + ("" if counted else r"(\s|$)")
    return len(lines) > counted and all(re.match(pattern, line) for line in lines[counted:][:5])


_TABLE = "cutset.formats:read_edge_table"

READERS = (
    BuiltIn("csv", "Edge tables and plain edge lists", (".csv", ".tsv", ".tab"), _TABLE),
    BuiltIn(
        "excel",
        "Excel workbooks",
        (".xlsx", ".xlsm"),
        _TABLE,
        lambda file: file.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")),
    ),
    BuiltIn(
        "dimacs",
        "DIMACS and PACE graphs",
        (".dimacs", ".col", ".clq", ".gr"),
        "lists:read_dimacs",
        _starts(r"p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+", r"c\b|#|%"),
    ),
    BuiltIn("graphml", "GraphML", (".graphml",), "graphml:read_graphml", _has_root("graphml")),
    BuiltIn("gexf", "GEXF, from Gephi", (".gexf",), "gexf:read_gexf", _has_root("gexf")),
    BuiltIn(
        "gml", "GML", (".gml",), "gml:read_gml", _starts(r"graph\s*\[", r"#|Creator\b|Version\b")
    ),
    BuiltIn(
        "json",
        "Node-link JSON",
        (".json", ".cyjs"),
        "node_link:read_node_link",
        _starts(r'\{\s*"|\[\s*[\[{]'),
    ),
    BuiltIn(
        "pajek",
        "Pajek",
        (".net", ".paj"),
        "pajek:read_pajek",
        _starts(r"\*(network|vertices)\b", "%"),
    ),
    BuiltIn(
        "matrix-market",
        "Matrix Market",
        (".mtx",),
        "matrix_market:read_matrix_market",
        _starts(r"%+\s*MatrixMarket"),
    ),
    BuiltIn(
        "epanet",
        "EPANET water models",
        (".inp",),
        "epanet:read_epanet",
        _has_line(r"\[(TITLE|JUNCTIONS|RESERVOIRS|PIPES)\][ \t]*(;|$)"),
    ),
    BuiltIn(
        "matpower",
        "MATPOWER cases",
        (".m",),
        "matpower:read_matpower",
        _has_line(r"function\s+mpc\s*=|mpc\.(version|baseMVA|bus)\s*="),
    ),
    BuiltIn(
        "networkx",
        "Edge lists with a dictionary of attributes, from NetworkX",
        (),
        "lists:read_networkx_edges",
        _starts(r"[^\s,;]+ [^\s,;]+ \{(?:'[^\n]*)?\}[ \t]*(?:\n|$)", "#"),
    ),
    BuiltIn(
        "adjacency",
        "Adjacency lists",
        (".adj", ".adjlist"),
        "lists:read_adjacency",
        _is_adjacency,
    ),
)
