"""A GeoPackage is both a map and a SQLite database."""

from contextlib import suppress
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from cutset.errors import InputError
from cutset.stores.records import Label
from cutset.stores.source import FileSource, Source
from cutset.stores.store import Store

if TYPE_CHECKING:
    from cutset.network import Network
    from cutset.result import Result

_DRAWN = {"geometry", "crs"}


class GeoPackageSource(FileSource):
    """Read in place to take a label, or if it has a table ``edges`` with ends; else as a map."""

    def __init__(self, path: Any, keywords: dict[str, Any], home: Store) -> None:
        super().__init__(path, keywords)
        self.home = home
        self._fits_tables = keywords.keys() <= set(home.keywords)
        self._tables: Source | None = None

    def check_label(self, name: str) -> None:
        if self._tables is None:
            if self._network is not None or not self._fits_tables:
                raise InputError(f"to label {self.name}, read it in place with --edges-table")
            self._tables = self._labelled().in_place(**self._keywords)
        super().check_label(name)

    def fetch(self) -> "Network":
        if self._tables is not None:
            return self._read_in_place(self._tables)
        if self._fits_tables:
            with suppress(InputError):  # the reader of maps has more ways, and says what is wrong
                return self._read_in_place(self._labelled().in_place(**self._keywords))
        return super().fetch()

    def put_label(self, label: Label, result: "Result") -> bool:
        return self._tables is not None and self._tables.put_label(label, result)

    def _read_in_place(self, tables: Source) -> "Network":
        network = tables.read()
        self._tables, self.name, self.scope = tables, tables.name, tables.scope
        return self._with_map(network)

    def _with_map(self, network: "Network") -> "Network":
        """Add the points and the lines' courses, if the layer draws the very same network."""
        from cutset.formats import read

        try:
            drawn = read(self._path, sheet="edges", **self._keywords)
        except InputError as error:
            return replace(network, notes=(*network.notes, f"took nothing from its map ({error})"))
        if _shape(drawn) != _shape(network):
            return replace(network, notes=(*network.notes, "its map differs: see --sheet edges"))
        courses = {name: drawn.edge_data[name] for name in drawn.edge_data.keys() & _DRAWN}
        return replace(
            network,
            node_data=drawn.node_data,
            edge_data=MappingProxyType({**network.edge_data, **courses}),
        )


def _shape(network: "Network") -> tuple[list[str], list[int], list[int]]:
    return list(map(str, network.ids)), network.tails.tolist(), network.heads.tolist()
