"""The network as elimination takes it, and the way back from its findings to certain figures."""

from dataclasses import replace

import numpy as np

from cutset.arrays import Floats, Indices
from cutset.graph import Graph
from cutset.problem import units_of
from cutset.problem.groups.layouts import HELPER, Layout, contracted
from cutset.problem.traversal import pieces_without
from cutset.questions.risk.answer import Figures
from cutset.questions.risk.chances import Chances
from cutset.questions.risk.elimination.pendants import hand_down, peeled
from cutset.questions.risk.elimination.states import LEAST_UP_WEIGHT, Elements, Findings

_ROUNDING = 2.0**-52  # twice what one operation can err by, which covers errors of errors


def layout_of(chances: Chances) -> Layout | None:
    """A graph with one node or edge for each element; None if groups overlap or lie apart."""
    problem, graph = chances.problem, chances.problem.graph
    if not chances.chance[chances.first_group :].any():
        nodes, edges = np.arange(graph.n), graph.n + np.arange(len(graph.tails))
        return Layout(nodes, edges, graph.tails.astype(int), graph.heads.astype(int), nodes)
    own = zip(chances.groups, chances.chance[chances.first_group :], strict=True)
    layout = contracted(
        replace(problem, node_removable=chances.chance[: graph.n] > 0),
        [group if chance else group._replace(cost=None) for group, chance in own],
    )
    if layout is None:
        return None
    has_place = np.isin(np.flatnonzero(chances.chance), np.append(layout.nodes, layout.edges))
    return layout if has_place.all() else None


class SupplyModel:
    """Nodes that are surely joined are one, and those with a sure fate are left out.

    An edge with both ends at one node ties it to the supply. `tails`, `heads` and `elements` are
    what remains without pendant trees, whose expected load is on the nodes that they hang from.
    """

    def __init__(self, chances: Chances, layout: Layout) -> None:
        self._count = len(chances.chance)
        tails, heads = self._merge(chances, layout)
        n = len(self._load)
        self._pendants = pendants = peeled(tails, heads, self._chance, self._load)
        self._stays = stays = np.ones(n + len(tails), bool)
        stays[pendants.node] = stays[n + pendants.edge] = False
        place = (np.cumsum(stays[:n]) - 1).astype(np.int32)
        self.tails, self.heads = place[tails[stays[n:]]], place[heads[stays[n:]]]
        self.elements = Elements(self._chance[stays], pendants.below[stays[:n]])
        meshed = Graph.from_edges(len(self.elements.load), self.tails, self.heads)
        self._part = pieces_without(meshed, np.zeros(len(self.tails), bool))

    def _merge(self, chances: Chances, layout: Layout) -> tuple[Indices, Indices]:
        """Return the ends of the edges, and note what each node and edge stands for."""
        problem, n = chances.problem, len(layout.nodes)
        sources = np.unique(layout.carrier[problem.is_source])
        # The supply is one more node, with an edge that never fails to each source.
        ends = np.append(layout.tails, sources), np.append(layout.heads, np.full(len(sources), n))
        graph = Graph.from_edges(n + 1, *ends)
        nodes = np.append(layout.nodes, HELPER)
        edges = np.append(layout.edges, np.full(len(sources), HELPER))
        chance = np.append(chances.chance, 0)  # the last is for helpers
        node_fails, edge_fails = chance[nodes] > 0, chance[edges] > 0
        joined = pieces_without(
            graph, edge_fails | node_fails[graph.tails] | node_fails[graph.heads]
        )
        whole = pieces_without(graph, np.zeros(len(edges), bool))
        is_in_doubt = np.zeros(joined.max() + 1, bool)
        is_in_doubt[joined[whole == whole[n]]] = True
        is_in_doubt[joined[n]] = False
        node_of = np.where(is_in_doubt, np.cumsum(is_in_doubt) - 1, -1).astype(np.int32)[joined]
        tails, heads, count = node_of[graph.tails], node_of[graph.heads], int(is_in_doubt.sum())
        kept, is_own = tails != heads, node_fails & (node_of >= 0)
        self._element = np.append(np.full(count, HELPER), edges[kept])
        self._element[node_of[is_own]] = nodes[is_own]
        self._chance = chance[self._element]
        self._node_of = node_of[layout.carrier]
        self._is_never_supplied = (whole != whole[n])[layout.carrier]
        unrounded = units_of(problem).unrounded
        weight = problem.weight * float(problem.value_unit) if unrounded is None else unrounded
        self._load = np.bincount(self._node_of + 1, weight, count + 1)[1:].astype(float)
        return np.where(tails < 0, heads, tails)[kept], np.where(heads < 0, tails, heads)[kept]

    def doubt(self, found: Findings) -> float:
        """The most that the dropped states can add to the expected loss."""
        return float((self._dropped(found) * self.elements.load).sum())

    def figures(self, found: Findings, additions: int) -> Figures:
        """Certain figures, from a sweep that took this many `additions` on its way forth."""
        # Every figure is a sum of products of numbers that are not negative, so its relative error
        # is at most that of one operation times their number: forth, back, and on the input.
        error = _ROUNDING * (3 * additions + 12 * self._count + 64)
        (chance, load), n = self.elements, len(self._load)
        dropped, size = self._dropped(found) * (1 + error), len(load)
        kept = found.kept[:size, 0] * (1 - chance[:size]) + found.kept[:size, 1] * chance[:size]
        least, most = found.unsupplied, np.minimum(found.unsupplied + dropped, 1)
        rows = np.zeros((3, n + 1))  # the last column is for the supply
        meshed = np.flatnonzero(self._stays[:n])
        rows[:, meshed] = np.clip(_ratio(least, kept, 1), least, most), least, most
        for row in rows:
            hand_down(self._pendants, self._chance, row)
        margin = np.array([[1], [1 - error], [1 + error]])
        rows = np.minimum(rows * margin, 1)
        loss, low, high = ((rows[:, :n] * self._load).sum(axis=1) * margin[:, 0]).tolist()
        unsupplied = rows[:, self._node_of]
        unsupplied[:, self._is_never_supplied] = 1

        saving = np.zeros((3, self._count + 1))  # the last column is for helpers
        node = np.append(np.arange(size), self.tails)
        at_stake = np.bincount(self._part, load).astype(float)[self._part[node]] * (1 + error)
        saving[:, self._element[self._stays]] = _savings(
            chance, found, dropped[node], at_stake, error
        )
        # A pendant and its edge each matter while the other is up and their parent is supplied.
        hung, edge, parent, below = self._pendants
        fed = (1 - rows[[0, 2, 1]][:, parent]) * below[hung] * margin
        for own, other in ((hung, n + edge), (n + edge, hung)):
            saving[:, self._element[own]] = fed * (self._chance[own] * (1 - self._chance[other]))
        return Figures(loss, low, high, unsupplied, saving[:, :-1])

    def _dropped(self, found: Findings) -> Floats:
        """For each node, the weight dropped in its part. Parts fail independently of each other."""
        dropped: Floats = np.minimum(np.bincount(self._part, found.dropped), 1)[self._part]
        return dropped


def _savings(
    chance: Floats, found: Findings, dropped: Floats, at_stake: Floats, error: float
) -> Floats:
    """Each saving with its bounds: the chance, times how much more is lost when down than when up.

    Given that an element is up or down, what was dropped is at most the weight dropped over the
    weight of that state.
    """
    (if_up, if_down), (kept_if_up, kept_if_down) = found.loss.T, found.kept.T
    up_weight = np.maximum(1 - chance, LEAST_UP_WEIGHT)
    gap, noise = chance * (if_down - if_up), 2 * error * chance * (if_down + if_up)
    least = np.maximum(gap - noise - chance * np.minimum(dropped / up_weight, 1) * at_stake, 0)
    most = gap + noise + np.minimum(dropped, chance) * at_stake
    mean_if_up = _ratio(if_up, kept_if_up, 0)
    more = _ratio(if_down, kept_if_down, 0) - mean_if_up
    more[more < 1e-13 * mean_if_up] = 0  # all that rounding leaves of two equal sums
    return np.array([np.clip(chance * more, least, most), least, most])


def _ratio(above: Floats, below: Floats, otherwise: float) -> Floats:
    ratio = np.full(len(above), otherwise, float)
    np.divide(above, below, out=ratio, where=below > 0)
    return ratio
