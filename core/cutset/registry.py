"""Finds plugins through entry points, and keeps a broken one from hurting the rest."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from typing import Any, Literal, get_args

import pluggy

from cutset.errors import InputError
from cutset.hooks import Hooks

Kind = Literal["solvers", "readers", "writers", "stores", "backends"]
DISABLE_VARIABLE = "CUTSET_DISABLE_PLUGINS"
# A plugin's part replaces a built-in one of its name, which may be the younger of the two. Only
# stores, backends and these solvers are older than any plugin.
_FIRST_SOLVERS = {"path", "tree", "tree-boundary", "tree-branch", "tree-hops", "tree-shape"}
_FIRST_SOLVERS |= {"treewidth", "ip", "enumeration", "search"}


@dataclass
class Plugin:
    """One entry point: where it comes from, what it gave, and what went wrong."""

    name: str
    package: str
    version: str
    parts: dict[Kind, list[Any]] = field(default_factory=dict)
    fault: str | None = None
    disabled: bool = False


class Registry:
    """The loaded plugins. `disabled` may name plugins, packages or single solvers."""

    def __init__(self, disabled: Iterable[str] = ()) -> None:
        self.plugins: list[Plugin] = []
        self._disabled = set(disabled)
        self._manager = pluggy.PluginManager("cutset")
        self._manager.add_hookspecs(Hooks)

    def add(self, plugin: Plugin, load: Callable[[], object]) -> None:
        self.plugins.append(plugin)
        plugin.disabled = bool({plugin.name, plugin.package} & self._disabled)
        if plugin.disabled:
            return
        try:
            module = load()
            self._manager.register(module, f"{plugin.package}:{plugin.name}")
            self._manager.check_pending()
            plugin.parts = {kind: self._ask(module, kind) for kind in get_args(Kind)}
        except (Exception, SystemExit) as error:
            plugin.fault = f"{type(error).__name__}: {error}"
            self._manager.unregister(name=f"{plugin.package}:{plugin.name}")

    def parts(self, kind: Kind) -> dict[str, Any]:
        """Everything of one kind, by name."""
        for clash in self.clashes([kind]):
            raise InputError(clash)
        return {part.name: part for plugin in self.plugins for part in plugin.parts.get(kind, ())}

    def clashes(self, kinds: Iterable[Kind] = get_args(Kind)) -> Iterator[str]:
        for kind in kinds:
            owners: dict[str, Plugin] = {}
            for plugin in self.plugins:
                for part in plugin.parts.get(kind, ()):
                    other = owners.get(part.name)
                    if other and not (other.package == "cutset" and _gives_way(kind, part.name)):
                        yield (
                            f"two {kind} are named {part.name!r}, from the packages "
                            f"{other.package!r} and {plugin.package!r}; uninstall one, or set "
                            f"{DISABLE_VARIABLE}={plugin.package}"
                        )
                    owners[part.name] = plugin

    def part(self, kind: Kind, name: str) -> Any:
        parts = self.parts(kind)
        if name not in parts:
            unknown = InputError.unknown(kind.removesuffix("s"), name, parts)
            raise InputError("; ".join([str(unknown), *self.faults()]))
        return parts[name]

    def faults(self) -> list[str]:
        return [
            f"plugin {plugin.name!r} of package {plugin.package!r} was skipped: {plugin.fault}"
            for plugin in self.plugins
            if plugin.fault
        ]

    def _ask(self, module: object, kind: Kind) -> list[Any]:
        others = [each for each in self._manager.get_plugins() if each is not module]
        hook = self._manager.subset_hook_caller(f"register_{kind}", others)
        parts = [part for answer in hook() for part in answer]
        return [part for part in parts if part.name not in self._disabled]


def _gives_way(kind: Kind, name: str) -> bool:
    return name not in _FIRST_SOLVERS if kind == "solvers" else kind in ("readers", "writers")


def installed() -> Registry:
    """The registry of this environment, loaded once."""
    return _load(os.environ.get(DISABLE_VARIABLE, ""))


@cache
def _load(disabled: str) -> Registry:
    registry = Registry(name.strip() for name in disabled.split(","))
    packages: dict[int, tuple[str, str]] = {}  # reading a package's metadata is slow
    found = []
    entries = list(metadata.entry_points(group="cutset"))
    for entry in entries:
        if id(entry.dist) not in packages:
            about = entry.dist.metadata if entry.dist else {"Name": "?", "Version": "?"}
            packages[id(entry.dist)] = about["Name"], about["Version"]
        found.append((Plugin(entry.name, *packages[id(entry.dist)]), entry.load))
    for plugin, load in sorted(found, key=lambda each: (each[0].package != "cutset", each[0].name)):
        registry.add(plugin, load)
    return registry
