"""The library's entry points."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Unpack

from cutset.dispatch.explanation import Explanation, explanation
from cutset.dispatch.session import Session
from cutset.dispatch.settings import Effort, Settings
from cutset.errors import InputError
from cutset.formats.objects import as_network
from cutset.network.positions import edge_positions, node_positions
from cutset.problem import stated_problem, units_of
from cutset.problem.groups.elements import named_elements, nodes_and_edges
from cutset.problem.groups.restatement import as_elements
from cutset.problem.options import GROUPINGS, LIMITS, Amount, Options, require_limit
from cutset.problem.rules import broken_rule
from cutset.questions.budget import solve_budget
from cutset.questions.curve import solve_curve
from cutset.questions.goal import GoalSearch
from cutset.result import Result, make_result

ASSUMED_BUDGET = 5


class Keywords(Options, Effort, total=False):
    """Every keyword of `solve`."""


def solve(network: Any, **keywords: Unpack[Keywords]) -> Result:
    """Find the nodes or edges whose loss breaks a network most.

    Parameters
    ----------
    network
        A NetworkX graph, a `Network`, or the path of a file.
    remove
        ``"nodes"`` (default), ``"edges"``, ``"both"`` or ``"groups"``.
    groups, group_by, valves
        What fails together: a table or a mapping from names to members; the name of an
        attribute; or a table or list of ``(link, node)``, one for each isolation valve.
    budget, node_budget, edge_budget, max_count
        Limits on the total cost, on the cost of each kind, and on the number removed.
    goal
        In place of a budget: find the cheapest set that brings the objective to this or better.
    node_cost, edge_cost, node_weight
        Names of attributes. Costs and weights are 1 by default; an infinite cost protects.
    protect, sources
        Ids of nodes that cannot be removed, and of the sources for ``"supply"``.
    protect_edge
        Edges that cannot be removed: ids, ``(u, v)`` or ``(u, v, key)``.
    objective
        ``"pairs"`` (default), ``"largest"``, ``"components"`` or ``"supply"``.
    demands
        Each pair's own cost, as a mapping from pairs or a file. Other pairs count 0.
    min_hops, max_hops
        Count only pairs whose distance in what remains lies in this range.
    maximize
        Remove exactly `budget` elements and keep the most pairs.
    shape
        ``"any"`` (default), ``"connected"`` or ``"path"``: what the removed nodes must induce.
    solver, backend
        A solver's name or a `Solver`, and an integer-programming backend. Automatic by default.
    time_limit, memory_limit, threads
        10 seconds, 1500 megabytes for a solver's tables, and all cores by default.
    seed, iterations
        With both set, and time to spare, the heuristic search gives the same answer each time.
    progress
        Called during long work with the `seconds`, `value`, `bound` and running `solvers`.

    Returns
    -------
    Result
        The best set found. Ctrl-C returns it early, with `interrupted` set.

    Raises
    ------
    InputError
        If the network or the keywords are wrong.

    Examples
    --------
    >>> import networkx as nx
    >>> result = solve(nx.barbell_graph(4, 1), budget=1)
    >>> result.nodes, result.baseline, result.value, result.status
    ([4], 36, 12, 'optimal')
    """
    session = _session(network, keywords)
    require_limit(keywords)
    goal = units_of(session.problem).goal
    return solve_budget(session) if goal is None else GoalSearch(session, goal).run()


def curve(network: Any, *, step: Amount = 1, **keywords: Unpack[Keywords]) -> list[Result]:
    """Solve at the budgets 0, `step`, ... up to `budget`, all within one time limit.

    Takes the keywords of `solve`. Each result's budget is ``result.problem.options["budget"]``.

    >>> from cutset import Network
    >>> [point.value for point in curve(Network.from_edges(["ab", "bc", "cd", "de"]), budget=2)]
    [10, 2, 0]
    """
    return solve_curve(_session(network, keywords), step)


def evaluate(
    network: Any,
    nodes: Iterable[Hashable] = (),
    edges: Iterable[Sequence[Hashable]] = (),
    **options: Unpack[Options],
) -> Result:
    """Score a set of your own, under the problem keywords of `solve`.

    Where groups are removed, `nodes` names them. A node or an edge stands for its only group.

    >>> from cutset import Network
    >>> evaluate(Network.from_edges(["ab", "bc", "cd", "de"]), nodes=["b"]).value
    3
    """
    if options.get("goal") is not None:
        raise InputError("--goal chooses a set, and evaluate scores yours; leave it out")
    network, edges = as_network(network), list(edges)
    if edges and all(options.get(name) is None for name in ("remove", *GROUPINGS)):
        options["remove"] = "both"
    session = _session(network, options, contract=False)
    problem = session.problem
    if problem.groups is None:
        chosen = node_positions(network, nodes), edge_positions(network, edges)
    else:
        chosen = nodes_and_edges(problem, named_elements(problem, nodes, edges))
    if problem.maximize and options.get("budget") is None:
        options["budget"] = sum(map(len, chosen))
        problem = _session(network, options, contract=False).problem
    rule = broken_rule(problem, *chosen)
    if rule or not units_of(problem).affords(*chosen):
        rule = rule or "costs more than the budget"
        raise InputError(f"the set {rule}; change the set or the flags")
    value = problem.value(*chosen)
    return make_result(problem, *chosen, value=value, bound=None, solver="none", session=session)


def explain(network: Any, **keywords: Unpack[Keywords]) -> Explanation:
    """The `graph_class`, and for each of the `solvers` why it is chosen or cannot run.

    Takes the keywords of `solve`. With no limit among them, it assumes a budget of 5.

    >>> from cutset import Network
    >>> explain(Network.from_edges(["ab", "bc", "ca"])).graph_class
    'series-parallel'
    """
    if all(keywords.get(name) is None for name in LIMITS):
        keywords["budget"] = ASSUMED_BUDGET
    session = _session(network, keywords)
    return explanation(session.problem, session.settings)


def _session(network: Any, keywords: Mapping[str, Any], contract: bool = True) -> Session:
    for name in keywords.keys() - Keywords.__annotations__.keys():
        raise InputError.unknown("keyword", name, Keywords.__annotations__)
    effort = {name: keywords[name] for name in keywords if name in Effort.__annotations__}
    options = {name: keywords[name] for name in keywords if name not in effort}
    settings = Settings.checked(**effort)
    network = as_network(network)
    problem = as_elements(stated_problem(network, options, network), network, contract)
    return Session(problem, settings)
