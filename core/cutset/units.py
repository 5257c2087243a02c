"""The way back from a problem's integers to the user's own numbers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cutset.amounts import Amounts
from cutset.graph import Floats, Integers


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

    def affords(self, nodes: Integers, edges: Integers) -> bool:
        """Whether the set keeps to the budgets as the user typed them."""
        spent = {
            "node_budget": self.node_cost.total(nodes),
            "edge_budget": self.edge_cost.total(edges),
        }
        spent["budget"] = sum(spent.values(), Fraction())
        return all(spent[name] <= limit for name, limit in self.limits.items())
