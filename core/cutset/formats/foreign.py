"""Formats that cutset knows only to refuse, since they could pass for a list of edges."""

import re
from collections.abc import Callable
from itertools import pairwise

from cutset.tables.input_file import InputFile

_AS_TABLE = "export its edges as CSV or GraphML"
_AS_CASE = "export it as a MATPOWER case, or its lines as CSV"

_BINARY = (
    ("a Parquet file", rb"PAR1\x15"),
    ("an Arrow or Feather file", rb"ARROW1\x00|FEA1\x00"),
    ("an HDF5 or netCDF file", rb"\x89HDF|CDF[\x01\x02\x05]"),
    ("a binary MATLAB file", rb"MATLAB \d\.\d MAT-file"),
    ("a binary PSS/E file", rb"FuP_pHyS"),
    ("a NumPy array", rb"\x93NUMPY"),
    ("a Python pickle", rb"\x80[\x02-\x05]"),
    ("an R data file", rb"RD[XA][23]\n|X\n\x00\x00\x00"),
    ("an Access database", rb"\x00\x01\x00\x00Standard (Jet|ACE)"),
    ("an OpenStreetMap extract", rb"(?s).{6}OSMHeader"),
    ("a graph-tool file", "⛾ gt".encode()),
    ("a PDF document", rb"%PDF-"),
    (
        "a tar, 7z, RAR or Zstandard archive",
        rb"(?s).{257}ustar {0,2}\x00|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    ),
)
# Each pattern must match from the start of a line in the file's head.
_TEXT = (
    ("a Git LFS pointer", r"\Aversion https://git-lfs", "fetch the file itself with git lfs pull"),
    ("a web page", r"<(!DOCTYPE html|html[ >])", "download the raw file instead"),
    ("a CIM or RDF model", r"<rdf:RDF\b|@prefix \w*: *<|(<\w+://\S+> ){2}[<\x22_]", _AS_TABLE),
    ("an OpenStreetMap extract", r"<osm[ >]", "make a table of its streets with OSMnx"),
    ("XML of another kind", r"\A\s*<(\?xml|\w[\w:.-]*(\s+[\w:]+=|>(?s:.*?)(</|/>)))", _AS_TABLE),
    ("a Graphviz DOT file", r'(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{', _AS_TABLE),
    ("a Mermaid chart", r"(graph|flowchart) (TB|TD|BT|LR|RL);?\n.*--", _AS_TABLE),
    ("a GDF file", r"(node|edge)def>", _AS_TABLE),
    ("a UCINET DL file", r"\A\s*dl\b[\s,]*(n|nr|nm|format)\s*=", _AS_TABLE),
    ("a NetDraw VNA file", r"\*(node|tie) (data|properties)\b", _AS_TABLE),
    ("a LEDA graph", r"LEDA\.GRAPH", _AS_TABLE),
    ("a LEMON graph", r"@(nodes|arcs|edges)[ \t]*$", _AS_TABLE),
    ("a Tulip file", r'\(tlp "', _AS_TABLE),
    ("a graph6 or sparse6 file", r">>(di)?(graph|sparse)6<<", _AS_TABLE),
    ("a SteinLib STP file", r"33D32945\b|SECTION[ \t]+Graph[ \t]*$", _AS_TABLE),
    ("a TSPLIB file", r"DIMENSION[ \t]*:[ \t]*\d|(NODE_COORD|EDGE_\w+)_SECTION\b", _AS_TABLE),
    ("a BRITE topology", r"Topology:[ \t]*\([ \t]*\d+ Nodes", _AS_TABLE),
    ("a Rocketfuel map", r"-?\d+ @\S+ [^\n]*\(\d+\)[^\n]*->", "use its weights.intra instead"),
    ("a list of DIMACS coordinates", r"p aux sp\b", "give the .gr file beside it"),
    ("a list of 'v' and 'e' lines", r"((?-i:[ve])( \d+){2}.*\n){3}", "keep only the edges' ends"),
    ("an IEEE Common Data Format case", r"BUS DATA FOLLOWS", _AS_CASE),
    ("a UCTE-DEF case", r"##C \d{4}\.\d\d|##N[ \t]*\n##Z", _AS_CASE),
    ("a PSLF case", r"bus data[ \t]*\[[ \t]*\d+]", _AS_CASE),
    ("a PowerWorld file", r"DATA[ \t]*\(\w+,[ \t]*\[|(Bus|Branch)[ \t]*\((Bus)?Num", _AS_CASE),
    ("a PowerFactory DGS file", r"\$\$(General|Elm\w+);", _AS_CASE),
    ("a CYME export", r"FORMAT_(NODE|SECTION)=", _AS_CASE),
    ("a GridLAB-D model", r"(object[ \t]+[\w.:]+|clock|module[ \t]+\w+)\s*\{", _AS_CASE),
    ("an AMPL data file", r"(param|set)\b[^\n]*:=", _AS_TABLE),
    ("a SQL script", r"(CREATE TABLE|INSERT INTO)\b", "load it, and give the database's URL"),
    ("a Cypher script", r"(CREATE|MERGE) ?\(\w*[:){ ]", "run it, and give the Neo4j URL"),
    (
        "a YAML file",
        r"(nodes|edges|links):[ \t]*\n\s*(-|[\w\"']+:|\[)",
        "save it as node-link JSON",
    ),
)
# These marks are too faint to go by without the extension.
_BY_EXTENSION = {
    ".sif": ("a Cytoscape SIF file", r"^\S+[ \t]+[^\s\d]\S*[ \t]+[^\s\d]|^\d+\s+[a-z]+\s+\d"),
    ".lgl": ("an LGL file", r"\A\s*# \S+$"),
    ".tgf": ("a TGF file", r"^#[ \t]*$"),
}
_SECTION = r"^[ \t#%*@\[/=-]*+(?:{})(?: list| data| section)?(?:[ \t:=(\],;-]|\d)*+\)?$"
_NODE_SECTION = re.compile(_SECTION.format("nodes|vertices"), re.I | re.M)
_SECTIONS = re.compile(_SECTION.format("(nodes|vertices)|edges|links|arcs"), re.I | re.M)
_SPARE_LINES = 100  # blank ones, at either end of a file
_DATA_LINE = re.compile(r"(?m)^[ \t]*+[^#%/\s]")
_COUNTS = re.compile(
    r"(?:[ \t]*(?:%.*)?\n)*+[ \t]*(\d{1,9})[ \t]+(\d{1,9})((?:[ \t]+\d{1,3}){0,2})\s*?\n"
)


def refuse_foreign(file: InputFile) -> None:
    """Raise `InputError` if the file is in a known format that no reader has."""
    for what, mark in _BINARY:
        if re.match(mark, file.data):
            raise file.error(f"this is {what}, which cutset does not read; {_AS_TABLE}")
    if found := _foreign_text(file):
        raise file.error(
            f"this looks like {found[0]}, which cutset does not read; {found[1]}, "
            "or give --format csv if each row is an edge after all"
        )


def _foreign_text(file: InputFile) -> tuple[str, str] | None:
    for what, pattern, remedy in _TEXT:
        if re.search(rf"(?im)^[ \t]*+(?:{pattern})", file.head):
            return what, remedy
    shapes: tuple[tuple[str, Callable[[InputFile], bool], str], ...] = (
        ("a METIS graph", _is_metis, "write it as a list of edges"),
        ("a TGF file", _is_tgf, "keep only the lines below the #"),
        ("a list of nodes and a list of edges", _has_sections, "move the nodes to --nodes FILE"),
        ("a list of nodes and a list of edges", _counts_both, "keep only the edges"),
    )
    for what, test, remedy in shapes:
        if test(file):
            return what, remedy
    what, mark = _BY_EXTENSION.get(file.extension, ("", "(?!)"))
    return (what, _AS_TABLE) if re.search(mark, file.head, re.M) else None


def _is_metis(file: InputFile) -> bool:
    """After the counts, line i lists the neighbours of node i, so each edge comes twice."""
    counts = _COUNTS.match(file.head)
    if not counts or not _about_as_long(file, int(counts[1])):
        return False
    lines = [line for line in file.text[counts.end() :].split("\n") if not line.startswith("%")]
    if any(map(str.strip, lines[int(counts[1]) :])):
        return False
    code, weights = [*counts[3].split(), "", ""][:2]
    sized, node_weighted, edge_weighted = (digit == "1" for digit in code.zfill(3))
    skipped = sized + node_weighted * int(weights or 1)
    arcs = {
        (str(node), other)
        for node, line in enumerate(lines, 1)
        for other in line.split()[skipped :: 1 + edge_weighted]
    }
    if not arcs or len(arcs) not in (int(counts[2]), 2 * int(counts[2])):
        return False
    return all(tail != head and (head, tail) in arcs for tail, head in arcs)


def _about_as_long(file: InputFile, lines: int) -> bool:
    """Spares a long edge list a closer look, unless its first edge happens to count its lines."""
    return abs(file.text.count("\n") - lines) <= file.text.count("%") + _SPARE_LINES


def _is_tgf(file: InputFile) -> bool:
    """Nodes, a lone #, and edges among those nodes."""
    if "#" not in file.text:  # ten times as quick as the search below
        return False
    before, _, after = file.text.partition("\n#\n")
    if not after:
        return False
    nodes = [line.split()[0] for line in before.split("\n") if _DATA_LINE.match(line)]
    ends = {end for line in after[:10_000].split("\n")[:-1] for end in line.split()[:2]}
    return bool(ends) and len(set(nodes)) == len(nodes) and ends.issubset(nodes)


def _counts_both(file: InputFile) -> bool:
    """Two counts, then that many nodes, and that many edges among them."""
    counts = _COUNTS.match(file.head)
    node_count, edge_count = map(int, counts.group(1, 2)) if counts else (0, 0)
    if not counts or node_count < 2 or not _about_as_long(file, node_count + edge_count):
        return False
    rows = list(filter(None, map(str.split, file.text[counts.end() :].split("\n"))))
    ids = {row[0] for row in rows[:node_count]}
    if not edge_count or len(rows) != node_count + edge_count or len(ids) != node_count:
        return False
    return all(ids.issuperset(row[:2]) for row in rows[node_count:])


def _has_sections(file: InputFile) -> bool:
    """Rows below a heading for nodes, and below one for edges."""
    text = file.text
    if not _NODE_SECTION.search(file.head):
        return False
    filled = {
        bool(mark[1])
        for mark, after in pairwise([*_SECTIONS.finditer(text), None])
        if mark and _DATA_LINE.search(text, mark.end(), after.start() if after else len(text))
    }
    return len(filled) == 2
