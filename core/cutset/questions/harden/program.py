"""The covering program: can one plan answer all of these threats?"""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np

from cutset.backends import Model, Rows, registered
from cutset.dispatch.run import Run
from cutset.dispatch.session import Session
from cutset.questions.harden.measures import Actions


def covering_plan(
    session: Session, needs: Sequence[Actions], price: Mapping[int, int], limit: int, seconds: float
) -> Actions | Literal["impossible", "unknown"]:
    """Actions within the limit that include one from each of the `needs`."""
    if not all(needs):
        return "impossible"
    backend = registered().get(session.settings.backend or "highs")
    if backend is None or backend.unavailable():
        return "unknown"
    actions = sorted(set[int]().union(*needs))
    column = {action: at for at, action in enumerate(actions)}
    shares = np.array([price[action] / (limit or 1) for action in actions])
    entries = [column[action] for need in needs for action in need]
    rows = Rows(
        start=np.cumsum([0, *map(len, needs), len(actions)]).astype(np.int32),
        column=np.array([*entries, *range(len(actions))], np.int32),
        coefficient=np.append(np.ones(len(entries)), shares),
        lower=np.append(np.ones(len(needs)), -np.inf),
        upper=np.append(np.full(len(needs), np.inf), min(limit, 1)),
    )
    zeros, ones = np.zeros(len(actions)), np.ones(len(actions))
    run = Run(session.ledger(session.problem), "harden", seconds, 1)
    try:
        outcome = backend.solve(
            Model(zeros, zeros, ones, ones > 0, rows), None, run, lambda _: None
        )
    finally:
        run.stop[0] = 1
    if outcome.values is None:
        return "impossible" if outcome.bound == np.inf else "unknown"
    plan = frozenset(actions[at] for at in np.flatnonzero(outcome.values > 0.5))
    fits = sum(price[action] for action in plan) <= limit and all(plan & need for need in needs)
    return plan if fits else "unknown"
