"""Which formats are read; `signs` recognises them."""

import re
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

import cutset.formats
from cutset.formats import InputFile, Reader
from cutset_adapters.files import signs

if TYPE_CHECKING:
    from cutset import Network


@dataclass
class BuiltIn(Reader):
    """The format NAME is known by ``signs.is_NAME``, and parsed by ``read_NAME`` in its `module`.

    That also has ``convert_NAME`` for a tool's own objects, and ``read_NAME_points`` for a map.
    Tables have no module, since the core reads them.
    """

    name: str
    summary: str = field()
    module: str
    extensions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.reads_folders = self.name in signs.IN_FOLDER
        self._stem = self.name.replace("-", "_")

    def recognises(self, file: InputFile) -> bool:
        if file.is_folder:
            pattern = signs.IN_FOLDER.get(self.name, "")
            return any(re.fullmatch(pattern, name.lower()) for name in file.siblings())
        return self.name != "csv" and bool(getattr(signs, f"is_{self._stem}")(file))

    def read(self, file: InputFile) -> "Network":
        signs.refuse_lookalikes(file)
        parse = self._function("read_{}") if self.module else cutset.formats.read_edge_table
        return parse(file)

    def read_points(self, file: InputFile, kind: str) -> dict[str, list[Any]] | None:
        is_map = self.module.startswith("maps.")
        return self._function("read_{}_points")(file, kind) if is_map else None

    def convert(self, value: Any, file: InputFile) -> "Network | None":
        classes = (f"{c.__module__.partition('.')[0]}.{c.__name__}" for c in type(value).__mro__)
        is_its_own = signs.OWN_CLASS.get(self.name, "") in classes
        return self._function("convert_{}")(value, file) if is_its_own else None

    def _function(self, pattern: str) -> Any:
        return resolve_name(f"{__package__}.{self.module}:{pattern.format(self._stem)}")


# An extension listed here takes any content. Models and maps list none, since a table may be named
# .raw or .tntp and a plugin may claim those: their tests heed the extension and the content both.
READERS = (
    BuiltIn("csv", "Edge tables and plain edge lists", "", (".csv", ".tsv", ".tab")),
    BuiltIn("excel", "Excel workbooks", "", (".xlsx", ".xlsm")),
    BuiltIn("dimacs", "DIMACS and PACE graphs", "lists", (".dimacs", ".col", ".clq", ".gr")),
    BuiltIn("graphml", "GraphML", "graphml", (".graphml",)),
    BuiltIn("gexf", "GEXF, from Gephi", "gexf", (".gexf",)),
    BuiltIn("gml", "GML", "gml", (".gml",)),
    BuiltIn("json", "Node-link JSON", "node_link", (".json", ".cyjs")),
    BuiltIn("pajek", "Pajek", "pajek", (".net", ".paj")),
    BuiltIn("matrix-market", "Matrix Market", "matrix_market", (".mtx",)),
    BuiltIn("epanet", "EPANET water models", "epanet", (".inp",)),
    BuiltIn("matpower", "MATPOWER cases", "matpower", (".m",)),
    BuiltIn("pandapower", "pandapower networks", "models.pandapower"),
    BuiltIn("pypsa", "PyPSA folders and netCDF", "models.pypsa"),
    BuiltIn("powsybl", "CGMES, UCTE and XIIDM grids", "models.powsybl"),
    BuiltIn("psse", "PSS/E RAW cases", "models.psse"),
    BuiltIn("opendss", "OpenDSS scripts", "models.opendss"),
    BuiltIn("swmm", "SWMM drainage models", "models.swmm", (".inp",)),
    BuiltIn("wntr", "WNTR water models", "models.wntr"),
    BuiltIn("tntp", "TNTP road networks", "models.tntp"),
    BuiltIn("sndlib", "SNDlib networks", "models.sndlib"),
    BuiltIn("geojson", "GeoJSON lines", "maps.geojson"),
    BuiltIn("geopackage", "GeoPackage lines", "maps.geopackage"),
    BuiltIn("shapefile", "Shapefile lines", "maps.shapefile"),
    BuiltIn("apoc", "Exports of Neo4j's APOC", "apoc"),
    BuiltIn("networkx", "Edge lists with a dictionary of attributes, from NetworkX", "lists"),
    BuiltIn("adjacency", "Adjacency lists", "lists", (".adj", ".adjlist")),
)
