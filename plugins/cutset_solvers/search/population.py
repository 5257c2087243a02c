"""Good sets that differ from one another, for rounds to cross."""

import numpy as np

from cutset_solvers.search.attempts import Attempt
from cutset_solvers.search.fusion import fuse
from cutset_solvers.search.model import NodeGraph

_ALIKE = 0.15  # sets are alike if they differ in no more than this share of their nodes
_NEAR = 0.25  # of the best score; a set that is worse by more is not worth a round


def is_near(attempt: Attempt, best: Attempt) -> bool:
    return attempt.cut.score <= best.cut.score + _NEAR * abs(best.cut.score)


class Population:
    """A newcomer competes with the member that it resembles, or else with the worst."""

    def __init__(self, model: NodeGraph, capacity: int) -> None:
        self.members: list[Attempt] = []
        self._model, self.capacity = model, capacity

    @property
    def is_full(self) -> bool:
        return len(self.members) >= self.capacity

    def draw(self, rng: np.random.Generator) -> tuple[Attempt, Attempt]:
        """Two members, the first of which is more often a good one."""
        count = len(self.members)
        first = rng.integers(count, size=2).min()
        return self.members[first], self.members[(first + rng.integers(1, max(2, count))) % count]

    def admit(self, newcomer: Attempt) -> bool:
        """Whether the set made the population better."""
        members, removed = self.members, newcomer.cut.removed
        rival = len(members) - 1 if self.is_full else None
        if members:
            distances = [np.count_nonzero(member.cut.removed != removed) for member in members]
            nearest = int(np.argmin(distances))
            if distances[nearest] <= _ALIKE * np.count_nonzero(removed):
                rival = nearest
                fused = fuse(self._model, members[nearest].cut, newcomer.cut)
                newcomer = newcomer._replace(cut=fused)
        better = rival is None or newcomer.cut.score < members[rival].cut.score
        if rival is None:
            members.append(newcomer)
        elif newcomer.cut.score <= members[rival].cut.score:
            members[rival] = newcomer
        members.sort(key=lambda member: member.cut.score)
        members[:] = [member for member in members if is_near(member, members[0])]
        return better and is_near(newcomer, members[0])
