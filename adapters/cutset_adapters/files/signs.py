"""How each built-in format is told from the others by its content."""

import io
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import PurePath

from cutset.formats import InputFile

CGMES_EQUIPMENT = r"(.*[^a-z])?eq([^a-z].*)?\.(xml|zip)"  # the profile that every model has
# For each format that may be a folder, a pattern for the file by which that is known.
IN_FOLDER = {"pypsa": r"buses\.csv", "powsybl": CGMES_EQUIPMENT, "opendss": r"master\.dss"}
OWN_CLASS = {
    "pandapower": "pandapower.pandapowerNet",
    "pypsa": "pypsa.Network",
    "powsybl": "pypowsybl.Network",
    "wntr": "wntr.WaterNetworkModel",
}
_UNREAD_JSON = (
    ("pandapipes", r'"pandapipesNet"|"_module":\s*"pandapipes', "pipes, pumps and valves"),
    (
        "GNPy",
        r'"elements"\s*:\s*\[\s*\{[^\0]*?"type"\s*:\s*"(\S+:)?(Transceiver|Roadm|Fiber|Edfa)"',
        "connections",
    ),
)


def starts(pattern: str, comments: str = "(?!)") -> Callable[[InputFile], bool]:
    """Test what comes first, after blank lines and lines that start as `comments`."""
    whole = rf"(?i)(?:\s*+(?:{comments})[^\n]*+)*+\s*+(?:{pattern})"
    return lambda file: re.match(whole, file.head) is not None


def has_line(pattern: str) -> Callable[[InputFile], bool]:
    return lambda file: re.search(rf"(?im)^[ \t]*+(?:{pattern})", file.head) is not None


def has_root(tag: str) -> Callable[[InputFile], bool]:
    pattern = rf"<(?:!DOCTYPE\s+|\w+:)?{tag}[\s>]"
    return lambda file: file.head.lstrip().startswith("<") and bool(re.search(pattern, file.head))


is_dimacs = starts(r"p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+", r"c\b|#|%")
is_gexf = has_root("gexf")
is_gml = starts(r"graph\s*\[", r"#|Creator\b|Version\b")
is_graphml = has_root("graphml")
is_matpower = has_line(r"function\s+mpc\s*=|mpc\.(version|baseMVA|bus)\s*=")
is_matrix_market = starts(r"%+\s*MatrixMarket")
is_networkx = starts(r"[^\s,;]+ [^\s,;]+ \{(?:'[^\n]*)?\}[ \t]*(?:\n|$)", "#")
is_pajek = starts(r"\*(network|vertices)\b", "%")
is_tntp = has_line("<NUMBER OF (ZONES|NODES|LINKS)>")
is_ucte = starts(r"##C[ \t]*(\d{4}\.\d\d|\n)|##N[ \t]*\n(##Z|\S.{7} )")


def is_adjacency(file: InputFile) -> bool:
    lines = [line.strip() for line in file.head.split("\n", 50)[:50]]
    lines = [line for line in lines if line and not line.startswith(("#", "%"))]
    counted = bool(lines) and lines[0].isdigit()
    pattern = r"[^\s:,;]+\s*:" + ("" if counted else r"(\s|$)")
    return len(lines) > counted and all(re.match(pattern, line) for line in lines[counted:][:5])


def is_json_with(pattern: str) -> Callable[[InputFile], bool]:
    return lambda file: file.head.lstrip().startswith("{") and bool(re.search(pattern, file.head))


def is_pandapower(file: InputFile) -> bool:
    if not file.data.startswith(b"PK"):
        return is_json_with(r'"pandapowerNet"|"_module":\s*"pandas|\A\s*\{\s*"bus"\s*:\s*\{')(file)
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as book, book.open("xl/workbook.xml") as index:
            sheets = set(re.findall(rb'name="(\w+)"', index.read(2**20)))
    except Exception:  # the Excel reader will say what is wrong
        return False
    own = {b"dtypes", b"line_std_types", b"ext_grid"}
    return b"bus" in sheets and bool(own & sheets) and file.sheet is None


def is_swmm(file: InputFile) -> bool:
    """It shares some sections with EPANET, and its own sections may come late."""
    text = file.head
    if file.extension == ".inp":
        text += "\n" + file.data[len(text) :].decode("latin-1")
    sections = set(re.findall(r"(?m)^[ \t]*\[(\w+)]", text.upper()))
    own = {"CONDUITS", "OUTFALLS", "SUBCATCHMENTS", "XSECTIONS", "RAINGAGES", "STORAGE", "WEIRS"}
    return "PIPES" not in sections and bool(own & sections)


def is_netcdf(file: InputFile) -> bool:
    return file.data.startswith((b"\x89HDF", b"CDF\1", b"CDF\2"))


def is_pypsa(file: InputFile) -> bool:
    """Its network.csv stands for the folder. One table of branches stays a table, with a hint."""
    if is_netcdf(file):
        return b"buses_i" in file.data
    name = PurePath(file.name).name.lower()
    branches = {"lines.csv", "transformers.csv", "links.csv"}
    if name in branches and "bus0" in file.head[:2000]:
        beside = set(map(str.lower, file.siblings()))
        if "buses.csv" in beside and (others := sorted(branches & beside - {name})):
            file.notes.append(
                f"{name} is only part of a PyPSA model: name its folder to read {others[0]} too"
            )
    return name == "network.csv" and bool(re.search(r"\b(pypsa_version|now,srid)\b", file.head))


def is_iidm(file: InputFile) -> bool:
    if has_root("network")(file):
        return "/schema/iidm/" in file.head
    return is_json_with(r'"caseDate"\s*:[^{]*"sourceFormat"')(file)


def is_cim(file: InputFile) -> bool:
    return has_root("RDF")(file) and "iec.ch/TC57" in file.head


def is_powsybl(file: InputFile) -> bool:
    if file.data.startswith(b"PK"):
        return any(re.fullmatch(CGMES_EQUIPMENT, name) for name in _zipped_names(file))
    return is_ucte(file) or is_iidm(file) or is_cim(file)


def _zipped_names(file: InputFile) -> list[str]:
    """In lower case. An archive that is damaged has none."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        return [name.lower() for name in archive.namelist()]
    return []


def refuse_lookalikes(file: InputFile) -> None:
    """Name the models in JSON that no reader has, and that one would take for its own."""
    for tool, mark, links in _UNREAD_JSON:
        if is_json_with(mark)(file):
            raise file.error(
                f"this is a {tool} network, which cutset does not read; export its {links} as CSV"
            )


def is_psse(file: InputFile) -> bool:
    """A first line of numbers could start any table, so a bus or a section's end must show too."""
    has_head = starts(r"[01][ \t]*[, \t][ \t]*\d+\.?\d*[ \t]*([,/ \t]|\n)", "@!")(file)
    is_named = file.extension == ".raw"
    if has_head and is_named and has_line(r"0[ \t]*(/|$)")(file):
        return True
    bus = r"""\d+[ \t,]+('[^'\n]*'|"[^"\n]*")[ \t,]+\d+\.\d*[ \t,]+[1-4][\s,]"""
    return (has_head or is_named) and has_line(rf"@!|0[ \t]*/[ \t]*end\b|{bus}")(file)


def is_opendss(file: InputFile) -> bool:
    """A script may only call others, or start with a long library."""
    if file.extension == ".dss":
        return has_line(r"(new|edit|redirect|compile|set|buscoords)[ \t]|clear\b|[!~]|/\*")(file)
    return has_line(r'new[ \t]+(object[ \t]*=[ \t]*)?"?(circuit|line|transformer)\.')(file)


def is_epanet(file: InputFile) -> bool:
    marked = has_line(r"\[(TITLE|JUNCTIONS|RESERVOIRS|PIPES)\][ \t]*(;|$)")
    return marked(file) and not is_swmm(file)


def is_sndlib(file: InputFile) -> bool:
    if has_root("network")(file):
        return "sndlib" in file.head or "<networkStructure" in file.head
    return starts(r"\?SNDlib|(META|NODES)[ \t]*\([ \t]*\n", "#")(file)


is_wntr = is_json_with(
    r'"version":\s*"wntr-|"node_type":\s*"(Junction|Reservoir|Tank)"[^{}]*"base_'
)


def is_geojson(file: InputFile) -> bool:
    """Node-link JSON may hold features among its attributes, so they must come before its lists."""
    start = re.split(r'"(?:nodes|edges|links)"\s*:\s*\[', file.head, maxsplit=1)[0]
    marks = r'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{'
    is_json = start.lstrip().startswith("{") or file.extension == ".geojson"
    return is_json and bool(re.search(marks, start))


def is_geopackage(file: InputFile) -> bool:
    is_marked = file.data[68:70] == b"GP" or file.extension == ".gpkg"
    return is_marked and file.data.startswith(b"SQLite")


def is_shapefile(file: InputFile) -> bool:
    if file.data.startswith(b"PK"):
        return any(name.endswith(".shp") for name in _zipped_names(file))
    is_part = file.extension in (".shp", ".dbf", ".shx") and b"\0\0" in file.data[:32]
    return is_part or file.data.startswith(b"\0\0\x27\x0a")


def is_apoc(file: InputFile) -> bool:
    head = file.head.lstrip()
    if not head.startswith(("{", "[")):
        return has_line(r'"?_id\b.*\b_labels\b.*\b_start\b.*\b_end\b')(file)
    if not re.search(r'"type"\s*:\s*"(node|relationship)"', head):
        return False
    in_lines = re.match(r"\{[^\n]*\}\s*\n\s*+\{", head) is not None
    return in_lines or (b'"start"' in file.data and (head[0] == "[" or b'"rels"' in file.data))


def is_json(file: InputFile) -> bool:
    special = is_pandapower, is_wntr, is_geojson, is_apoc, is_iidm
    return starts(r'\{\s*"|\[\s*[\[{]')(file) and not any(test(file) for test in special)


def is_excel(file: InputFile) -> bool:
    is_archive = file.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    return is_archive and not any(test(file) for test in (is_pandapower, is_shapefile, is_powsybl))
