"""Costs and the limits on them, scaled to integers."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from cutset.arrays import frozen
from cutset.errors import InputError
from cutset.problem.amounts import SUM_LIMIT, Amounts, common_unit, parse_option
from cutset.words import flag


class Costs:
    """The `fields` of a `Problem` that concern cost. An infinite cost means not removable."""

    def __init__(self, nodes: Amounts, edges: Amounts, options: Mapping[str, Any]) -> None:
        self.nodes, self.edges = nodes, edges
        self.limits = limits = _limits(options)
        self.unit, self.exact = common_unit([nodes, edges], SUM_LIMIT)
        if not self.exact:  # a huge cost that no budget pays must not coarsen the others
            nodes = nodes.up_to(limits.get("budget", limits.get("node_budget")))
            edges = edges.up_to(limits.get("budget", limits.get("edge_budget")))
            self.unit, self.exact = common_unit([nodes, edges], SUM_LIMIT)
        self._payable = {"node_cost": nodes, "edge_cost": edges}
        self.fields: dict[str, Any] = {
            "node_cost": nodes.in_units(self.unit, math.floor),
            "edge_cost": edges.in_units(self.unit, math.floor),
            "node_removable": frozen(nodes.finite()),
            "edge_removable": frozen(edges.finite()),
        }
        self.fields |= self._scaled_limits(options)

    def rounded_up(self) -> dict[str, Any]:
        """Costs under which every affordable set truly is, where they had to be rounded."""
        if self.exact:
            return {}
        return {name: each.in_units(self.unit, math.ceil) for name, each in self._payable.items()}

    def _scaled_limits(self, options: Mapping[str, Any]) -> dict[str, int | None]:
        fields = self.fields
        prices = np.concatenate(
            [fields[f"{kind}_cost"][fields[f"{kind}_removable"]] for kind in ("node", "edge")]
        )
        total = int(prices.sum())
        if options.get("maximize") and "budget" in options:
            _check_exact_count(self.limits.get("budget"), len(prices))

        def scaled(name: str) -> int:
            return min(self.limits[name] // self.unit, total) if name in self.limits else total

        budget, node_budget, edge_budget = scaled("budget"), None, None
        if "node_budget" in options:
            node_budget, edge_budget = scaled("node_budget"), scaled("edge_budget")
            budget = min(node_budget + edge_budget, total)
        max_count = options.get("max_count")
        if max_count is not None and (max_count >= len(prices) or np.all(prices == 1)):
            budget, max_count = min(budget, int(prices[:max_count].sum())), None
        return {
            "budget": budget,
            "node_budget": node_budget,
            "edge_budget": edge_budget,
            "max_count": max_count,
        }


def _limits(options: Mapping[str, Any]) -> dict[str, Fraction]:
    names = [name for name in ("budget", "node_budget", "edge_budget") if name in options]
    limits = {name: parse_option(flag(name), options[name]) for name in names}
    return {name: limit for name, limit in limits.items() if limit is not None}


def _check_exact_count(count: Fraction | None, removable: int) -> None:
    if count is None or count.denominator != 1 or count > removable:
        raise InputError(
            "--maximize removes exactly --budget elements; "
            f"give a whole number up to the {removable:,} that can be removed"
        )
