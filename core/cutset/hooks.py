"""The hooks through which every plugin enters, built-in or not."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from cutset.backends import Backend
    from cutset.dispatch.solver import Solver
    from cutset.formats import Reader, Writer
    from cutset.stores import Connector

hookspec = pluggy.HookspecMarker("cutset")
hookimpl = pluggy.HookimplMarker("cutset")


class Hooks:
    """Each hook returns objects that have a unique `name`."""

    @hookspec
    def register_solvers(self) -> "Iterable[Solver]":
        """Ways to solve problems."""
        raise NotImplementedError

    @hookspec
    def register_readers(self) -> "Iterable[Reader]":
        """File formats that hold networks."""
        raise NotImplementedError

    @hookspec
    def register_writers(self) -> "Iterable[Writer]":
        """File formats that hold results."""
        raise NotImplementedError

    @hookspec
    def register_stores(self) -> "Iterable[Connector]":
        """Kinds of database."""
        raise NotImplementedError

    @hookspec
    def register_backends(self) -> "Iterable[Backend]":
        """Integer-programming engines."""
        raise NotImplementedError
