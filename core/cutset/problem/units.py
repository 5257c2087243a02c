"""The way back from a problem's integers to the user's own numbers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cutset.arrays import Floats, Integers
from cutset.problem.amounts import Amounts


@dataclass(frozen=True)
class Units:
    """What one unit of cost and of value stands for, and the numbers before scaling.

    Numbers with too many digits for 64 bits are rounded in the direction that relaxes the
    problem, so bounds stay valid; sets are then checked and scored against the originals.
    """

    cost: Fraction
    value: Fraction
    node_cost: Amounts
    edge_cost: Amounts
    costs_exact: bool
    limits: dict[str, Fraction]
    goal: Fraction | None
    unrounded: Floats | None  # the weights or demands, if they had to be rounded
    tightened: dict[str, Any]  # the problem's fields that were rounded, rounded the other way

    def spent(self, nodes: Integers, edges: Integers) -> dict[str, Fraction]:
        """What a set takes from each of the budgets, in the user's numbers."""
        on_nodes, on_edges = self.node_cost.total(nodes), self.edge_cost.total(edges)
        return {"node_budget": on_nodes, "edge_budget": on_edges, "budget": on_nodes + on_edges}

    def affords(self, nodes: Integers, edges: Integers) -> bool:
        """Whether the set keeps to the budgets as the user typed them."""
        spent = self.spent(nodes, edges)
        return all(spent[name] <= limit for name, limit in self.limits.items())
