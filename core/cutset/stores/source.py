"""A network's home: it can be read, labelled and its runs recorded."""

import logging
import shlex
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self

import cutset
from cutset.errors import CutsetError, InputError
from cutset.stores.records import Answer, Label, Scope, is_ranked, now, options_of, recorded
from cutset.stores.store import Store

if TYPE_CHECKING:
    from cutset.network import Network
    from cutset.result import Result

_LOG = logging.getLogger("cutset")
_DRAWN = {"geometry", "crs"}


class Source(ABC):
    """What `open_source` returns.

    Attributes
    ----------
    name
        What messages and the run history call the network. It holds no password.
    home
        The store that holds its labels; None for a file.
    scope
        Which labels there are its own. None means all: a URL that selects nothing.
    former_scopes
        Other names under which its labels may have been stored.
    history
        The store that records every run, if there is one.
    """

    former_scopes: Sequence[Scope] = ()

    def __init__(self, name: str, home: Store | None, scope: Scope | None) -> None:
        self.name, self.home, self.scope = name, home, scope
        self.history: Store | None = None
        self._network: Network | None = None
        self._opened = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._opened.close()

    def read(self) -> "Network":
        """The network as it is now."""
        self._network = self.fetch()
        return self._network

    def check_label(self, name: str) -> None:
        """Refuse, before any time goes into solving, a label that could not be written."""
        self._labelled().check_label(name)
        (self.history or self._labelled()).check_run()

    def check_ranking(self, name: str) -> None:
        """As `check_label`, for a ranking."""
        self._labelled().check_ranking(name)
        self.check_label(name)

    def write_label(self, name: str, result: Answer) -> None:
        """Replace the label in one transaction, unless the network changed since it was read."""
        self._write(name, result)

    def write_ranking(self, name: str, ranking: Answer) -> None:
        """As `write_label`, with each listed element's rank, and its damage or a risk's saving."""
        self._write(name, ranking)

    def _write(self, name: str, answer: Any) -> None:
        (self.check_ranking if is_ranked(answer) else self.check_label)(name)
        if answer.problem.network is not self._network or self.scope is None:
            raise InputError("this result is for another network; solve what read() last returned")
        # Times are in whole seconds, and the newest set of a label must be the one to look so.
        created = now(after=(each.created for each in self._beside(name)))
        if not self.put_label(Label(name, self.scope, recorded(answer), created), answer):
            raise CutsetError(
                f"{self.name} changed during the solve, so the label {name!r} was not written; "
                "solve it again"
            )
        if others := [each for each in self._beside(name) if each.created != created]:
            _LOG.warning(
                f"note: the label {name!r} also holds an earlier set, on "
                f"{_networks(others)}. Remove one with: cutset labels clear SOURCE "
                f"{shlex.quote(name)} --network {shlex.quote(others[0].scope.network)}. "
                "With --name, an edited query replaces its own set"
            )

    def _beside(self, name: str) -> list[Label]:
        """The sets of this name on other networks here, where either network is a query."""
        if self.scope is None or self.scope.kind != "in place":
            return []
        return [
            each
            for each in self._labelled().labels()
            if (each.name, each.scope.kind) == (name, "in place") and each.scope != self.scope
            if each.scope.is_query or self.scope.is_query
        ]

    def record_run(self, result: Answer, label: str | None = None) -> int | None:
        """Record a run in `history`, else beside its label. With neither, write nothing."""
        store = self.history or (self.home if label is not None else None)
        if store is None:
            return None
        from cutset.network.fingerprint import run_fingerprint

        return store.record_run(
            recorded(result),
            network=self.name,
            fingerprint=run_fingerprint(result.problem.network, result.problem.options),
            options=options_of(result),
            label=label,
        )

    def labels(self) -> list[Label]:
        found = self._labelled().labels(self.scope)
        for scope in self.former_scopes if self.scope else ():
            names = {each.name for each in found}
            found += [each for each in self._labelled().labels(scope) if each.name not in names]
        return found

    def label(self, name: str) -> Label:
        """The label of this name. If several queries have one, the newest."""
        return self._sets(name)[0]

    def clear_label(self, name: str) -> None:
        """Remove the label. If the source selects nothing, remove it from every query."""
        for each in self._sets(name):
            self._labelled().delete_label(each)
        # A table may hold it under each of its names, but a query's former name is shared.
        is_table = self.scope is not None and not self.scope.is_query
        while self.former_scopes and is_table and any(e.name == name for e in self.labels()):
            self._labelled().delete_label(self.label(name))

    def _sets(self, name: str) -> list[Label]:
        """What the name stands for, newest first: one set, or one for each version of a query."""
        labels = self.labels()
        found = [each for each in labels if each.name == name]
        if not found:
            raise InputError.unknown("label", name, [each.name for each in labels], self.name)
        found = [each for each in found if each.scope.kind == "in place"] or found
        if len(found) > 1 and not all(each.scope.is_query for each in found):
            raise InputError(
                f"the label {name!r} is on several networks ({_networks(found)}); "
                "choose one with the flags that you solved it with, or with --network"
            )
        return sorted(found, key=lambda each: each.created, reverse=True)

    @abstractmethod
    def fetch(self) -> "Network":
        """Read the network, and remember enough to tell later whether it changed."""

    @abstractmethod
    def put_label(self, label: Label, result: "Result") -> bool:
        """Write the label; or write nothing and return False, if the network changed."""

    def _labelled(self) -> Store:
        if self.home is None:
            raise InputError(
                f"{self.name} is a file, and a file cannot hold labels; "
                "run cutset import FILE --name NAME and use that name"
            )
        return self.home


def _networks(labels: list[Label]) -> str:
    return ", ".join(repr(each.scope.network) for each in labels)


class FileSource(Source):
    def __init__(self, path: Any, keywords: dict[str, Any]) -> None:
        super().__init__(str(path), None, None)
        self._path, self._keywords = path, keywords

    def fetch(self) -> "Network":
        return cutset.read(self._path, **self._keywords)

    def put_label(self, label: Label, result: "Result") -> bool:
        return False


class ImportedSource(Source):
    def __init__(self, name: str, store: Store) -> None:
        super().__init__(name, store, Scope("imported", name))
        self._checksum = ""

    def fetch(self) -> "Network":
        about, network = self._labelled()._unpacked(self.name)
        self._checksum = about.checksum
        return network

    def put_label(self, label: Label, result: "Result") -> bool:
        return self._labelled().put_label(label, self._checksum, result)


class GeoPackageSource(FileSource):
    """A GeoPackage is both a map and a SQLite database.

    It is read in place to take a label, or if it has a table ``edges`` with ends; else as a map.
    """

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
        try:
            drawn = cutset.read(self._path, sheet="edges", **self._keywords)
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
