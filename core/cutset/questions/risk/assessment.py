"""Chooses between certain bounds and sampling, and puts what they find in order."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cutset.arrays import Floats, Integers
from cutset.clock import collector_paused
from cutset.dispatch.session import Session
from cutset.network import Network
from cutset.network.truth import truth
from cutset.objectives import Objective
from cutset.problem.capacities import gives_something
from cutset.problem.columns import columns_of
from cutset.questions.pulse import Pulse
from cutset.questions.risk.answer import Element, Exposure, Figures, Risk
from cutset.questions.risk.bounds import CLOSE_ENOUGH, Narrowing
from cutset.questions.risk.chances import Chances, read_chances
from cutset.questions.risk.losses import never_supplied
from cutset.questions.risk.model import SupplyModel, layout_of
from cutset.questions.risk.sampling import Sampler
from cutset.result import user_value
from cutset.words import counted

_USEFUL = 0.05  # bounds wider than this share of the loss give way to sampling
_BOUNDS_FIRST = 0.5  # the share of the time in which they must get that narrow
_NARROW = 1e-3  # wider bounds are pointed out


def default_objective(network: Network, keywords: Mapping[str, Any]) -> Objective:
    """``supply`` if there are sources, unless a keyword belongs to another objective."""
    given = {name for name, value in keywords.items() if value is not None}
    if given & {"demands", "min_hops", "max_hops"}:
        return "pairs"
    if given & {"capacity", "source_limit"}:
        return "delivery"
    if "sources" in given or keywords.get("one_way") not in (None, "none"):
        return "supply"
    columns = columns_of(network, {"objective": "supply"})
    marks = network.node_data[columns.sources] if columns.sources else ()
    has_sources = any(map(truth, marks)) or gives_something(network, columns.source_limit).any()
    return "supply" if has_sources else "pairs"


def assess(session: Session, own: Mapping[str, Any], top: int) -> Risk:
    """`own` has the keywords that only `cutset.risk` takes. A `top` of 0 lists everything."""
    chances = read_chances(session.problem, own)
    problem, pulse = chances.problem, Pulse(session)
    baseline = user_value(problem)
    figures = _figures(chances, pulse)
    if figures is None:
        raise KeyboardInterrupt  # it came before anything was known
    if never := int(np.count_nonzero(never_supplied(problem))):
        pulse.warn(f"the loss leaves out {counted(never, 'node')} that no source ever reaches")
    ids, can_fail = problem.network.ids, np.flatnonzero(chances.chance)
    nodes = np.lexsort((-problem.weight, -figures.unsupplied[0]))[: top or None]
    elements = can_fail[np.argsort(-figures.saving[0, can_fail], kind="stable")[: top or None]]
    with collector_paused():
        exposed = [Exposure(ids[row[0]], *row) for row in _rows(figures.unsupplied, nodes)]
        listed = [Element(chances, *row) for row in _rows(figures.saving, elements)]
    return Risk(
        status="estimated" if figures.samples else "bounded",
        baseline=baseline,
        loss=figures.loss,
        least=figures.least,
        most=figures.most,
        exposed=exposed,
        elements=listed,
        samples=figures.samples,
        seed=session.settings.seed,
        seconds=session.elapsed(),
        node_chances=figures.unsupplied[0].copy(),
        problem=problem,
        keywords=own,
        warnings=pulse.warnings,
        interrupted=session.interrupted,
    )


def _rows(figures: Floats, chosen: Integers) -> "zip[Any]":
    """For each chosen column: its number, its value, and its bounds or None."""
    unknown = [[None] * len(chosen)] * (3 - len(figures))
    return zip(chosen.tolist(), *figures[:, chosen].tolist(), *unknown, strict=True)


def _figures(chances: Chances, pulse: Pulse) -> Figures | None:
    problem = chances.problem
    if not chances.chance.any():
        pulse.warn("nothing can fail: every chance is 0, or its element is protected")
        unsupplied = np.tile(never_supplied(problem).astype(float), (3, 1))
        return Figures(0.0, 0.0, 0.0, unsupplied, np.zeros((3, len(chances.chance))))
    if problem.objective != "supply" or not problem.by_connection:
        return Sampler(chances, pulse).run()
    layout = layout_of(chances)
    if layout is None:
        pulse.warn("groups that overlap or lie apart allow no certain bounds, so this is sampled")
        return Sampler(chances, pulse).run()
    narrowing = Narrowing(SupplyModel(chances, layout), pulse)
    narrowing.run(_BOUNDS_FIRST * pulse.remaining(), _USEFUL)
    bounded = narrowing.best.figures if narrowing.best else None
    obstacle = narrowing.obstacle or "the work ended early (see --time-limit)"
    is_open = bounded is None or (bounded.width > _USEFUL and pulse.remaining() > 0)
    sampled = Sampler(chances, pulse).run() if is_open and not pulse.session.interrupted else None
    if sampled and (bounded is None or _improves(sampled, bounded)):
        pulse.warn(f"{obstacle}, so sampling took over")
        return _within(sampled, bounded) if bounded else sampled
    if bounded and bounded.width > (CLOSE_ENOUGH if narrowing.obstacle else _NARROW):
        pulse.warn(f"{obstacle}, so the interval is wider; it is still certain")
    return bounded


def _improves(sampled: Figures, bounded: Figures) -> bool:
    """Whether the estimate is narrower than the certain bounds, and not refuted by them."""
    overlaps = sampled.least <= bounded.most and bounded.least <= sampled.most
    return overlaps and sampled.most - sampled.least < bounded.most - bounded.least


def _within(sampled: Figures, bounded: Figures) -> Figures:
    """The estimates, moved inside the certain bounds."""
    loss, least, most = np.clip(sampled[:3], bounded.least, bounded.most).tolist()
    unsupplied = np.clip(sampled.unsupplied, *bounded.unsupplied[1:])
    saving = np.clip(sampled.saving, *bounded.saving[1:])
    return Figures(loss, least, most, unsupplied, saving, sampled.samples)
