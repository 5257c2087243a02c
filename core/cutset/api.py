"""The library's entry points."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack, cast

from cutset.dispatch.explanation import Explanation, explanation
from cutset.dispatch.session import Session
from cutset.dispatch.settings import Effort, Settings
from cutset.errors import InputError
from cutset.formats.input import read
from cutset.network import Network
from cutset.network.positions import edge_positions, node_positions
from cutset.problem import stated_problem, units_of
from cutset.problem.amounts import parse_option
from cutset.problem.groups import named_elements, nodes_and_edges
from cutset.problem.groups.restatement import as_elements
from cutset.problem.options import (
    GROUPINGS,
    LIMITS,
    Amount,
    Options,
    checked,
    require_limit,
    whole_number,
)
from cutset.problem.rules import broken_rule
from cutset.questions.budget import solve_budget
from cutset.questions.curve import solve_curve
from cutset.questions.goal import GoalSearch
from cutset.result import Result, make_result
from cutset.words import flag

if TYPE_CHECKING:
    from cutset.questions.harden.plan import Plan
    from cutset.questions.ranking import Ranking
    from cutset.questions.risk.answer import Risk

ASSUMED_BUDGET = 5
DEFAULT_TOP = 20


class Keywords(Options, Effort, total=False):
    """Every keyword of `solve`."""

    storage: str | None


def solve(network: Any, **keywords: Unpack[Keywords]) -> Result:
    """Find the nodes or edges whose loss breaks a network most.

    Parameters
    ----------
    network
        A NetworkX graph, a `Network`, or the path of a file.
    storage
        As for `read`: ``"keep"`` or ``"drop"`` a model's tanks and batteries as sources.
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
        Ids of nodes that cannot be removed, and of the sources for ``"supply"`` or ``"delivery"``.
    protect_edge
        Edges that cannot be removed: ids, ``(u, v)`` or ``(u, v, key)``.
    objective
        ``"pairs"`` (default), ``"largest"``, ``"components"``, ``"supply"`` or ``"delivery"``.
    capacity, source_limit
        For ``"delivery"``, the attributes with what each link can carry and each node can give.
        By default, those of these names.
    one_way
        The attribute that marks links which carry only from their first end to their second, or
        ``"all"`` or ``"none"``. By default ``"one_way"`` for delivery, and ``"none"`` for supply.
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


def rank(
    network: Any,
    *,
    top: int | None = None,
    disjoint: bool = False,
    scenarios: Any = None,
    **keywords: Unpack[Keywords],
) -> "Ranking":
    """List the worst failures within the budget, which is 1 by default.

    A failure is a set in which every element matters: sparing any one lessens the damage. Takes
    the keywords of `solve`.

    Parameters
    ----------
    top
        How many to list: 20 by default, and 0 for all.
    disjoint
        Make each failure the worst that shares no element with those before it.
    scenarios
        Score and order these instead: a table or a mapping, as for `groups`.

    Examples
    --------
    >>> from cutset import Network
    >>> ranking = rank(Network.from_edges(["ab", "bc", "cd", "de"]), top=2)
    >>> [(each.nodes, each.value, each.cut_off) for each in ranking.failures]
    [(['c'], 2, ['d', 'e']), (['b'], 3, ['a'])]
    """
    from cutset.questions.rank import rank_failures, rank_scenarios

    own = _given(top=top, disjoint=disjoint, scenarios=scenarios)
    top = DEFAULT_TOP if top is None else whole_number("top", top, 0)
    _refuse("rank", {name: keywords.get(name) for name in ("goal", "maximize")})
    if scenarios is not None:
        others = {name: keywords.get(name) for name in (*LIMITS, *GROUPINGS)}
        _refuse("--scenarios", {**others, "disjoint": disjoint})
        keywords["remove"] = None if keywords.get("remove") == "groups" else keywords.get("remove")
        return replace(rank_scenarios(_session(network, keywords), scenarios, top), keywords=own)
    if all(keywords.get(name) is None for name in LIMITS):
        keywords["budget"] = 1
    return replace(rank_failures(_session(network, keywords), top, disjoint), keywords=own)


def harden(
    network: Any,
    *,
    defend: Amount,
    defend_cost: str | None = None,
    candidates: Any = None,
    build_only: bool = False,
    **keywords: Unpack[Keywords],
) -> "Plan":
    """Spend at most `defend` so that the worst failure within the budget is as mild as can be.

    Takes the keywords of `solve`. The time limit is for the whole plan; at the limit or on Ctrl-C,
    the best so far is returned with its bounds.

    Parameters
    ----------
    defend_cost
        The attribute with each element's cost of defence; 1 by default.
    candidates
        Links that could be built: a table, or a list of ``(u, v)`` or ``(u, v, cost)``. In place
        of the cost, a mapping may give ``cost``, ``capacity``, ``one_way`` and other attributes.
    build_only
        Defend nothing, and only build.

    Examples
    --------
    >>> from cutset import Network
    >>> plan = harden(Network.from_edges(["ab", "bc", "cd", "de"]), budget=1, defend=1)
    >>> plan.nodes, plan.undefended, plan.value, plan.status
    (['c'], 2, 3, 'optimal')
    """
    from cutset.questions.harden import best_plan
    from cutset.questions.harden.candidates import read_candidates, with_links
    from cutset.questions.harden.measures import Measures

    _refuse("harden", {name: keywords.get(name) for name in ("goal", "maximize")})
    if all(keywords.get(name) is None for name in LIMITS):
        raise InputError("say how large a failure to plan for: give --budget K")
    if build_only and candidates is None:
        raise InputError("--build-only needs --candidates FILE")
    if not isinstance(defend_cost, str | None):
        raise InputError(
            "defend_cost takes the name of an attribute; put its values in the network"
        )
    limit, existing, links = parse_option("--defend", defend), _network(network, keywords), []
    if isinstance(candidates, Iterator):  # the plan keeps them
        candidates = list(candidates)
    notes: list[str] = []
    if candidates is not None:
        options = checked({name: keywords.get(name) for name in Options.__annotations__})
        keywords = cast(Keywords, {**keywords, **options})  # checking uses up any iterators
        links = read_candidates(existing, candidates, options, defend_cost, notes)
    whole = with_links(existing, links)
    session = _session(whole, keywords, existing=existing, defend_cost=defend_cost)
    measures = Measures(session.problem, limit, defend_cost, links, build_only)
    own = _given(
        defend=defend, defend_cost=defend_cost, candidates=candidates, build_only=build_only
    )
    return replace(best_plan(session, measures, existing, notes), keywords=own)


def risk(
    network: Any,
    *,
    edge_chance: Amount | None = None,
    node_chance: Amount | None = None,
    per: str | None = None,
    top: int | None = None,
    **keywords: Unpack[Keywords],
) -> "Risk":
    """The expected loss when elements are down by chance, independently of each other.

    Takes the keywords of `solve` that do not concern budgets, costs or solvers. The objective is
    ``"supply"`` if the network has sources, and otherwise ``"pairs"``.

    Parameters
    ----------
    edge_chance, node_chance
        The share of the time that each is down: one number, or the name of an attribute. A table
        of groups may have a column ``chance``.
    per
        An attribute, such as the length, for each unit of which an edge has `edge_chance`.
    top
        How many nodes and elements to list: 20 by default, and 0 for all.

    Examples
    --------
    >>> from cutset import Network
    >>> answer = risk(Network.from_edges(["ab", "bc"]), sources=["a"], edge_chance=0.1)
    >>> answer.status, round(answer.loss, 6), answer.exposed[0].node, answer.elements[0].edges
    ('bounded', 0.29, 'c', [('a', 'b')])
    """
    from cutset.questions.risk import NOT_TAKEN
    from cutset.questions.risk.assessment import assess, default_objective

    _refuse("risk", {name: keywords.get(name) for name in NOT_TAKEN})
    own = _given(edge_chance=edge_chance, node_chance=node_chance, per=per, top=top)
    top = DEFAULT_TOP if top is None else whole_number("top", top, 0)
    network = _network(network, keywords)
    keywords["objective"] = keywords.get("objective") or default_objective(network, keywords)
    return assess(_session(network, keywords, contract=False, existing=network), own, top)


def evaluate(
    network: Any,
    nodes: Iterable[Hashable] = (),
    edges: Iterable[Sequence[Hashable]] = (),
    *,
    storage: str | None = None,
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
    network, edges = _network(network, {"storage": storage}), list(edges)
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


def _refuse(question: str, keywords: Mapping[str, Any]) -> None:
    for name in _given(**keywords):
        raise InputError(f"{flag(name)} does not go with {question}; leave it out")


def _given(**keywords: Any) -> dict[str, Any]:
    return {
        name: value for name, value in keywords.items() if value is not None and value is not False
    }


def _network(network: Any, keywords: Mapping[str, Any]) -> Network:
    storage = keywords.get("storage")
    if isinstance(network, Network):
        if storage is not None:
            raise InputError("this network has been read already; give storage to cutset.read")
        return network
    if storage is None and hasattr(network, "is_multigraph"):
        return Network.from_networkx(network)
    return read(network, storage=storage)


def _session(
    network: Any,
    keywords: Mapping[str, Any],
    contract: bool = True,
    existing: Network | None = None,
    defend_cost: str | None = None,
) -> Session:
    for name in keywords.keys() - Keywords.__annotations__.keys():
        raise InputError.unknown("keyword", name, Keywords.__annotations__)
    effort = {name: keywords[name] for name in keywords if name in Effort.__annotations__}
    options = {name: keywords[name] for name in keywords if name not in {*effort, "storage"}}
    settings = Settings.checked(**effort)
    if existing is None:
        existing = network = _network(network, keywords)
    stated = stated_problem(network, options, existing)
    return Session(as_elements(stated, existing, contract, defend_cost), settings)
