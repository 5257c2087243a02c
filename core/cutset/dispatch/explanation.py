"""What dispatch would do with a problem, and why."""

from typing import Literal, NamedTuple

from cutset.dispatch.choice import Candidate, choose
from cutset.dispatch.settings import Settings
from cutset.problem import Problem

Role = Literal["chosen", "next", "beside", "too slow", "cannot"]


class Assessment(NamedTuple):
    """One solver's part in the plan. `seconds` is an exact solver's own estimate."""

    solver: str
    role: Role
    reason: str
    seconds: float | None


class Explanation(NamedTuple):
    graph_class: str
    solvers: list[Assessment]


def explanation(problem: Problem, settings: Settings) -> Explanation:
    choice = choose(problem, settings)
    rows: list[Assessment] = []

    def add(role: Role, why: str, candidates: list[Candidate]) -> None:
        for solver, verdict in candidates:
            reason = "; ".join(filter(None, [verdict.reason, why]))
            seconds = verdict.seconds if verdict.kind == "exact" else None
            rows.append(Assessment(solver.name, role, reason, seconds))

    add("chosen", "expects the quickest proof", choice.exact[:1])
    add("next", "runs if those above give up", choice.exact[1:])
    if choice.exact:
        add("beside", "finds good sets if no proof comes early", choice.heuristic)
    else:
        add("chosen", "no proof is within reach", choice.heuristic)
    add("too slow", "its estimate is far beyond --time-limit", choice.too_slow)
    add("cannot", "", choice.declined)
    return Explanation(problem.structure.name, rows)
