"""Asks the questions of an audit in turn, within one time limit, and sifts what they find."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cutset import api, clock
from cutset.arrays import NO_LIMIT, Flags
from cutset.dispatch.settings import Effort, Progress, Settings
from cutset.errors import InputError
from cutset.network import Network
from cutset.network.truth import truth
from cutset.objectives import Objective
from cutset.problem import Problem
from cutset.problem.columns import columns_of
from cutset.problem.measure import Measure
from cutset.problem.options import GROUPINGS, checked
from cutset.questions.audit import Part, edge_key
from cutset.questions.ranking import Failure, Ranking
from cutset.questions.risk.assessment import default_objective

TIME_LIMIT = 5.0  # leaves room in ten seconds to read a large grid and to draw it
ROWS = 5
DEFENCE = 5

_TOPS = (20, 200, 2_000)  # a longer list is sought only while it may add to the rows
_MOMENT = 0.01  # seconds for a question once the time is up, so that every part has an answer
_NEARLY = 0.75  # of the damage of the row's first failure
_ALMOST_NOTHING = 0.05  # of the load


class Auditor:
    """Each question gets a share of the time that is left, and the plan all of the rest."""

    def __init__(self, network: Network, keywords: Mapping[str, Any]) -> None:
        self.network, self.start, self.interrupted = network, clock.now(), False
        self.parts: dict[str, Part] = {}
        self.spared: list[str] = []
        self.notes: list[str] = []
        given = {name: value for name, value in keywords.items() if name != "storage"}
        self.effort = {name: given.pop(name) for name in Effort.__annotations__ if name in given}
        self.progress = self.effort.pop("progress", None)
        limit = self.effort.pop("time_limit", None)
        limit = Settings.checked(time_limit=TIME_LIMIT if limit is None else limit).time_limit
        self.deadline = self.start + limit
        given["objective"] = given.get("objective") or _objective(network, given)
        options: dict[str, Any] = dict(checked(given))
        options.pop("remove", None)
        grouping = {name: options.pop(name) for name in GROUPINGS if name in options}
        self.common = options | grouping | api._given(seed=self.effort.pop("seed", None))
        self.on_sites = {name: self.common[name] for name in self.common if name not in grouping}
        self.on_links = self.common if grouping else self.common | {"remove": "edges"}
        self.noun = "segment" if "valves" in grouping else "group" if grouping else "link"

    def rank_singles(self, sources_fail: bool) -> None:
        sites = self._ranked("Single sites", self.on_sites, 1 / 4)
        problem = sites.answer.problem
        is_spared = _infeeds(problem) & (not sources_fail)

        def listed_sources() -> list[Failure]:
            return [each for each in sites.answer.failures if is_spared[each.node_positions].any()]

        if hit := listed_sources():
            loss = Measure(problem).loss(hit[0].value, sites.answer.baseline)
            self.spared.append(f"sources; the worst is {hit[0].titles[0]}, with {loss}")
        # To keep the command short, it names only the sources that reach the list, if that will do.
        for attempts_left in (2, 1, 0):
            if hit := listed_sources():
                nodes = (
                    [each.nodes[0] for each in hit] if attempts_left else _ids(problem, is_spared)
                )
                sites = self._ranked(sites.title, _adding(sites.keywords, "protect", nodes), 1 / 4)
        if self.noun != "link":
            self.on_links = _adding(self.on_links, "protect", _ids(problem, is_spared))
        links = self._ranked(f"Single {self.noun}s", self.on_links, 1 / 3)
        self.parts |= {"links": links, "sites": sites}

    def take_second_view(self, switched: Any) -> None:
        """Rank the links again with the ties closed, or else with the tanks empty."""
        problem, network = self.parts["links"].answer.problem, self.network
        marks = network.node_data.get("storage", ()) if "open_tie" not in network.edge_data else ()
        is_tank = np.array([*map(truth, marks)] or False, bool) & problem.is_source
        if switched is not None:
            closed = api._network(switched, {})
            try:
                part = self._ranked("After switching", self.on_links, 1 / 3, closed)
            except InputError as error:  # such as a tie that has no valid rating
                self.notes.append(f"could not close the open links: {error}")
                return
            if _losses(part) == _losses(self.parts["links"]):
                self.notes.append("closing the open links would lessen none of the worst losses")
            else:
                keywords = {"open_links": "keep", **part.keywords}
                self.parts["switched"] = part._replace(keywords=keywords)
        elif network._lacks_open_ties:
            self.notes.append("audit the model's own file to see what switching can restore")
        elif is_tank.any() and (lasting := _ids(problem, problem.is_source & ~is_tank)):
            keywords = self.on_links | {"sources": lasting}
            part = self.parts["drained"] = self._ranked("Tanks empty", keywords, 1 / 3)
            if part.answer.baseline != self.parts["links"].answer.baseline:
                self.notes.append(f"with tanks empty, {Measure(part.answer.problem).unserved}")

    def find_worst_sets(self, sources_fail: bool) -> None:
        """To hear that the infeeds matter helps nobody, so such a set is passed over."""
        links, sets = self.parts["links"], self._worst(self.on_links)
        is_strict = sources_fail or self.noun != "link"
        feeds = set() if is_strict else _feeding_links(links.answer, links.rows)
        results = [part.answer for part in sets.values() if part.answer.edges]
        if any(feeds.issuperset(result.edge_positions.tolist()) for result in results):
            loss = Measure(results[-1].problem).loss(results[-1].value, results[-1].baseline)
            self.spared.append(f"sets with a link straight from a source; at worst {loss}")
            names = [edge_key(self.network, edge) for edge in sorted(feeds)]
            sets = self._worst(_adding(self.on_links, "protect_edge", names), " past the sources")
        self.parts |= sets

    def plan_defence(self) -> None:
        keywords = self.on_links | {"budget": 2, "defend": DEFENCE}
        self.parts["plan"] = self._asked("Defence", api.harden, keywords, 1)

    def _worst(self, keywords: dict[str, Any], where: str = "") -> dict[str, Part]:
        return {
            name: self._asked(
                f"Worst {name} {self.noun}s{where}", api.solve, keywords | {"budget": budget}, 1 / 3
            )
            for name, budget in (("two", 2), ("three", 3))
        }

    def _ranked(
        self, title: str, keywords: Mapping[str, Any], share: float, network: Network | None = None
    ) -> Part:
        for top in _TOPS:
            part = self._asked(title, api.rank, {**keywords, "top": top}, share, network)
            rows, is_full = _in_series(part.answer, ROWS)
            is_enough = is_full or (len(rows) == ROWS and top > _TOPS[0])
            if is_enough or len(part.answer.failures) < top or not self._seconds_left():
                break
        return part._replace(rows=rows)

    def _asked(
        self,
        title: str,
        question: Callable[..., Any],
        keywords: Mapping[str, Any],
        share: float,
        network: Network | None = None,
    ) -> Part:
        seconds = max(self._seconds_left() * share, _MOMENT)

        def report(_: Progress) -> None:
            self.progress(Progress(clock.now() - self.start, None, None, (title,)))

        try:
            answer = question(
                self.network if network is None else network,
                **keywords,
                **self.effort,
                time_limit=seconds,
                progress=self.progress and report,
            )
        except KeyboardInterrupt:  # it came while the problem was being stated
            if self.interrupted:
                raise
            self.interrupted = True
            return self._asked(title, question, keywords, share, network)
        self.interrupted |= answer.interrupted
        return Part(title, question.__name__, keywords, answer)

    def _seconds_left(self) -> float:
        return 0 if self.interrupted else max(self.deadline - clock.now(), 0)


def _objective(network: Network, options: Mapping[str, Any]) -> Objective:
    objective = default_objective(network, options)
    if objective != "supply":
        return objective
    stated = api._given(**options) | {"objective": "delivery"}
    loads = columns_of(network, stated).node_weight
    if loads is not None and any(network.node_data[loads]):
        return "delivery"
    return "supply" if stated.keys() & {"sources", "one_way"} else "pairs"


def _adding(keywords: Mapping[str, Any], name: str, more: list[Any]) -> dict[str, Any]:
    return {**keywords, name: [*keywords.get(name, ()), *more]} if more else dict(keywords)


def _ids(problem: Problem, flags: Any) -> list[Hashable]:
    return [problem.network.ids[node] for node in np.flatnonzero(flags).tolist()]


def _losses(part: Part) -> list[float]:
    return [part.answer.baseline - row[0].value for row in part.rows]


def _in_series(ranking: Ranking, most: int) -> tuple[list[list[Failure]], bool]:
    """The first rows of a ranking, and whether they are full, so that no later failure fits them.

    A failure joins an earlier one if it does nearly as much damage, and the nodes that one of them
    cuts off are all among the other's.
    """
    rows: list[tuple[float, set[int], list[Failure]]] = []
    for failure in ranking.failures:
        damage = abs(ranking.baseline - failure.value)
        near = [(nodes, row) for least, nodes, row in rows if damage >= least]
        if not near and len(rows) == most:
            return [row for *_, row in rows], True
        lost = {*failure.node_positions.tolist(), *failure.cut_off_positions.tolist()}
        nested = (row for nodes, row in near if lost & nodes and (lost <= nodes or lost > nodes))
        if home := next(nested, None):
            home.append(failure)
        elif len(rows) < most:
            rows.append((_NEARLY * damage, lost, [failure]))
    return [row for *_, row in rows], False


def _infeeds(problem: Problem) -> Flags:
    """The sources, less those with a limit and a load: such a bus is a substation like any."""
    is_substation = (problem.source_limit < NO_LIMIT) & (problem.weight > 0)
    return problem.is_source & ~is_substation


def _feeding_links(ranking: Ranking, rows: Iterable[Sequence[Failure]]) -> set[int]:
    """The links that are an infeed's only way into the network, or that alone carry almost all
    the load, and those in a row with them."""
    sources = np.flatnonzero(_infeeds(ranking.problem)).tolist()
    links = {edge for source in sources for edge in _only_way(ranking.problem, source)}
    for row in rows if sources else ():
        own = {edge for failure in row for edge in failure.edge_positions.tolist()}
        if own & links or row[0].value <= _ALMOST_NOTHING * ranking.baseline:
            links |= own
    return links


def _only_way(problem: Problem, source: int) -> Iterator[int]:
    """The edges from a source to the first node at which the way forks or meets a load."""
    graph, last, node = problem.graph, source, source
    while node == source or not (problem.weight[node] or problem.is_source[node]):
        around = slice(graph.start[node], graph.start[node + 1])
        onward = graph.neighbor[around] != last
        ahead = set(graph.neighbor[around][onward].tolist())
        if len(ahead) != 1:
            return
        yield from graph.edge[around][onward].tolist()
        last, node = node, ahead.pop()
