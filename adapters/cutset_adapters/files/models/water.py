"""The rules that water models share, whichever tool saved them."""

from collections.abc import Sequence

from cutset.formats import InputFile
from cutset_adapters.files.draft import Attributes
from cutset_adapters.files.models.model import ModelDraft

REGULATORS = ("PRV", "PSV")  # these valves shut against reverse flow, unless they are fixed open
_FLOW_UNITS = {
    "LPS": "L/s", "SI": "L/s", "LPM": "L/min", "MLD": "ML/d", "CMS": "m³/s", "CMH": "m³/h",
    "CMD": "m³/d", "CFS": "cfs", "GPM": "gpm", "AFD": "acre-ft/d",
}  # fmt: skip


class WaterDraft(ModelDraft):
    digits = 10  # a mean over a pattern has no last digit

    def __init__(
        self, file: InputFile, unit: str, load: str = "the mean demand over its patterns"
    ) -> None:
        super().__init__(file, unit, load)

    def add_water_node(
        self, node: str, kind: str, data: Attributes, line: int | None = None
    ) -> None:
        self.add_node(node, {**data, "kind": kind, "base_demand": 0.0}, line)
        if kind in ("reservoir", "outfall"):
            self.add_source(node, kind)
        elif kind == "tank":
            self.add_storage(node, kind, default="keep")

    def add_demand(self, node: str, parts: Sequence[tuple[float, float]], factor: float) -> None:
        """`parts` holds each base demand of the junction, with the mean of its pattern."""
        self.set_base_demand(node, sum(base for base, _ in parts))
        mean = factor * sum(base * pattern for base, pattern in parts)
        if mean < 0:
            self.add_source(node, "inflow", -mean)
        else:
            self.add_load(node, mean)

    def set_base_demand(self, node: str, demand: float) -> None:
        """It serves as a weight, so an inflow has 0."""
        self.describe(node, {"base_demand": max(0.0, float(f"{demand:.13g}"))})


def flow_unit(code: str) -> str:
    return _FLOW_UNITS.get(code.upper(), code.upper()[:10])
