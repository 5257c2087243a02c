"""A problem's values and losses, as a person reads them."""

from typing import TYPE_CHECKING

from cutset.network import roles, truth
from cutset.network.ways import marked_one_way
from cutset.objectives import OBJECTIVES
from cutset.problem.amounts import plain
from cutset.problem.columns import columns_of
from cutset.words import percent, rounded

if TYPE_CHECKING:
    from cutset.problem import Problem

_LOADS_LEFT_OUT = (
    "this counts connections and ignores the network's loads and sources; "
    "--objective delivery gives the load lost"
)
_NO_LIMIT = {*truth.BLANK, "inf", "infinity"}


class Measure:
    """Words for what a problem counts: in the model's own unit, and with a few digits.

    Attributes
    ----------
    unit
        The unit of the objective's values, such as ``"MW"``, or None if the model states none.
    noun
        What the values count where they have no unit: ``"pair"``, ``"node"``, ``"piece"`` or "".
    has_sources
        Whether the objective counts what sources feed.
    """

    def __init__(self, problem: "Problem") -> None:
        self._problem = problem
        self.has_sources = OBJECTIVES[problem.objective].has_sources
        self._weight = weight = columns_of(problem.network, problem.options).node_weight or ""
        model_unit = problem.network.unit if roles.unit_of(weight, "load") == "" else ""
        is_weight = OBJECTIVES[problem.objective].weight_power == 1
        self.unit = (roles.unit_in(weight) or model_unit or None) if is_weight else None
        if problem.objective == "components":
            self.noun = "piece"
        elif weight or problem.demands is not None:
            self.noun = ""
        else:
            self.noun = "pair" if problem.objective == "pairs" else "node"

    @property
    def heading(self) -> str:
        """The name of a column of losses, such as "Load lost"."""
        problem = self._problem
        if problem.objective == "components":
            return "Pieces added"
        if problem.objective == "largest":
            return "Lost from the largest piece"
        if problem.objective == "pairs":
            return "Pairs lost" if problem.demands is None else "Demand lost"
        return "Load lost" if self._weight else "Nodes lost"

    def damage(self, value: float, baseline: float) -> float:
        """The number that belongs under the `heading`."""
        return OBJECTIVES[self._problem.objective].sign * (baseline - value)

    def number(self, value: float) -> str:
        """For a cell whose heading says what it counts, as in "12.4 MW" or "135"."""
        return f"{rounded(value)} {self.unit or ''}".rstrip()

    def amount(self, value: float) -> str:
        """As in "12.4 MW", "135 pairs" or "0.178"."""
        name = self.unit or (self.noun and self.noun + "s" * (value != 1))
        return f"{rounded(value)} {name}".rstrip()

    def loss(self, value: float, baseline: float) -> str:
        """What a fall from `baseline` to `value` loses, as in "12.4 MW lost (4.8%)"."""
        if self._problem.objective == "components":
            return f"{self.amount(value)} left, from {rounded(baseline)}"
        return self.lost(baseline - value, baseline)

    def lost(self, loss: float, baseline: float) -> str:
        """The same, given the loss itself, which may be an expected one."""
        share = f" ({percent(loss / baseline)})" if baseline else ""
        if loss < 0:  # a removal can push a pair into a range of hops
            return f"{self.amount(-loss)} gained"
        where = " from the largest piece" * (self._problem.objective == "largest")
        return f"{self.amount(loss)} lost{where}{share}"

    @property
    def caution(self) -> str | None:
        """What the objective leaves out, where that could hide damage."""
        if self._problem.objective == "delivery":
            return (
                "a real network can lose more: capacities and directions count here, "
                "but voltages, impedances and pressures are left out"
            )
        if not self.has_sources:
            return _LOADS_LEFT_OUT if self._leaves_loads_out() else None
        if unused := self._limits_left_out():
            return (
                f"this is topology, not a flow simulation: it ignores the network's {unused}, "
                "so the loss may be far higher; --objective delivery counts them"
            )
        return "this is topology, not a flow simulation: capacities are not modelled"

    @property
    def unserved(self) -> str | None:
        """A note, if the intact network cannot serve all of its load."""
        problem = self._problem
        total = int(problem.weight.sum())
        if not self.has_sources or total == problem.baseline:
            return None
        lacking, whole = (plain(n * problem.value_unit) for n in (total - problem.baseline, total))
        return (
            f"even with no failure, {rounded(lacking)} of {self.amount(whole)} cannot be served; "
            "losses count from what can"
        )

    def _leaves_loads_out(self) -> bool:
        """Whether the network says what its sources must serve, and nothing here reads that."""
        data = self._problem.network.node_data
        is_stated = "load" in data and ("is_source" in data or "source_limit" in data)
        return is_stated and "node_weight" not in self._problem.options

    def _limits_left_out(self) -> str:
        network = self._problem.network
        is_rated = any(
            truth.word(cell) not in _NO_LIMIT
            for role, data in (("capacity", network.edge_data), ("source_limit", network.node_data))
            for name, column in data.items()
            if roles.unit_of(str(name), role) is not None
            for cell in column
        )
        is_one_way = bool(marked_one_way(network.edge_data, network.edge_count).any())
        is_ignored = is_one_way and not self._problem.has_one_way
        return " and ".join(["ratings"] * is_rated + ["one-way links"] * is_ignored)
