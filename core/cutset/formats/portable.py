"""A problem as plain lists, from which a program elsewhere can score any failure."""

from functools import cached_property
from typing import Any

import numpy as np

from cutset.arrays import NO_LIMIT, Integers
from cutset.errors import InputError
from cutset.network import Network
from cutset.network.labels import link_name
from cutset.problem import Problem, units_of
from cutset.problem.evaluator import Remains
from cutset.problem.groups import Group
from cutset.problem.groups.restatement import as_elements, devices_of
from cutset.problem.options import GROUPINGS, LIMITS

# These say which sets may be chosen, and not what a set does.
_RULES = {
    *LIMITS, *GROUPINGS, "remove", "node_cost", "edge_cost", "protect", "protect_edge", "maximize",
    "shape",
}  # fmt: skip


class PortableProblem:
    """What the report's script needs of a problem. `existing` is its network less any new links.

    Attributes
    ----------
    keywords
        Those with which `cutset.evaluate` scores any nodes and edges as this problem does.
    grouping
        The keyword that adds the problem's groups, if it has any.
    """

    def __init__(self, problem: Problem, existing: Network) -> None:
        self._problem, self._existing = problem, existing
        options: dict[str, Any] = dict(problem.options)
        self.keywords = {name: value for name, value in options.items() if name not in _RULES}
        self.grouping = {name: value for name, value in options.items() if name in GROUPINGS}

    @property
    def unreached(self) -> Integers:
        """The nodes that no source reaches, even with no failure."""
        return np.flatnonzero(~Remains(self._problem, (), ()).reached)

    @cached_property
    def groups(self) -> list[Group]:
        if not self.grouping:
            return []
        try:
            meaning = as_elements(self._problem, self._existing, contract=False)._meaning
        except InputError:  # a pipe can be read only once; the page then shows groups' members
            return []
        assert meaning is not None
        new_links = self._problem.network.edge_count - self._existing.edge_count
        return meaning.groups[: len(meaning.groups) - new_links]

    def numbers(self) -> dict[str, Any]:
        """For JSON. Node ``v`` is element ``v``, and edge ``e`` follows the nodes.

        Amounts are whole multiples of ``unit``, a numerator and a denominator, and their sums fit
        a float exactly. Where ``unit`` is None they are the user's floats. None is no limit.
        """
        problem, network = self._problem, self._problem.network
        unrounded = None if problem.objective == "components" else units_of(problem).unrounded
        demands, unit = problem.demands, problem.value_unit.as_integer_ratio()
        amounts = problem.weight if demands is None else demands.amount
        return {
            "objective": problem.objective,
            "tails": network.tails.tolist(),
            "heads": network.heads.tolist(),
            "existing": self._existing.edge_count,
            "linksCanFail": not self._existing._edge_doubt,
            "unit": list(map(str, unit)) if unrounded is None else None,
            "amounts": (amounts if unrounded is None else unrounded).tolist(),
            "demands": demands and [demands.first.tolist(), demands.second.tolist()],
            "sources": np.flatnonzero(problem.is_source).tolist(),
            **({} if problem.by_connection else self._limits()),
            "devices": sorted(device.edges for device in devices_of(self._existing)),
            "groups": list(map(self._described, self.groups)),
        }

    def _limits(self) -> dict[str, list[int | None]]:
        problem = self._problem
        limits = {
            "limits": problem.source_limit[problem.is_source],
            "capacities": np.column_stack([problem.capacity, problem.reverse_capacity]).ravel(),
        }
        return {
            name: [None if limit == NO_LIMIT else limit for limit in column.tolist()]
            for name, column in limits.items()
        }

    def _described(self, group: Group) -> dict[str, Any]:
        network, count = self._problem.network, self._problem.network.node_count
        return {
            "name": str(group.name),
            "members": [*group.nodes, *(count + edge for edge in group.edges)],
            "valves": [
                [count + edge, node, f"{link_name(network, edge)} at {network.ids[node]}"]
                for edge, node in group.valves
            ],
        }
