"""The report's sentences, as plain text."""

import reprlib
from pathlib import PurePath
from typing import NamedTuple

from cutset import Network, Result
from cutset.formats import counted, figure


class Verdict(NamedTuple):
    tone: str
    title: str
    detail: str


def percent(share: float) -> str:
    """Never rounded to all or nothing when it is neither."""
    for digits in range(abs(share) < 0.095, 3):
        if 0 < round(100 * abs(share), digits) != 100:
            return f"{share:.{digits}%}"
    return f"{share:.0%}" if share in (0, 1) else ">99.99%" if share > 0.5 else "<0.01%"


def title_of(network: Network) -> str:
    return PurePath(network.name).name or "Network"


def label_of(network: Network, position: int) -> str:
    """The id, and the node's name where it has another."""
    node = str(network.ids[position])
    columns = (network.node_data.get(key) for key in ("label", "name"))
    name = next((column[position] for column in columns if column is not None), None)
    return node if name is None or str(name) in ("", node) else f"{name} ({node})"


def measure(result: Result) -> str:
    return result.problem.measure.removeprefix("the ")


def the_set(result: Result) -> str:
    counts = (len(result.nodes), "node"), (len(result.edges), "link")
    return " and ".join(counted(*each) for each in counts if each[0])


def headline(result: Result) -> str:
    subject = result.problem.measure
    if result.status == "infeasible":
        return f"No allowed set reaches the goal of {result.problem.options.get('goal')}"
    if not the_set(result):
        return f"Nothing is removed, which leaves {subject} at {figure(result.value)}"
    loss = f"Losing {the_set(result)}"
    if result.problem.objective == "components":
        return f"{loss} leaves {counted(len(result.pieces), 'piece')}"
    if result.value >= result.baseline:
        return f"{loss} leaves {subject} at {figure(result.value)}"
    drop = percent(1 - result.value / result.baseline)
    return f"{loss} cuts {subject} by {'as little as ' * result.problem.maximize}{drop}"


def verdict(result: Result) -> Verdict:
    by_cost = result.problem.options.get("goal") is not None
    if result.status == "infeasible":
        return Verdict("open", "Out of reach", "This is proven for the limits given.")
    if result.solver == "none":
        return Verdict("plain", "Your own set", "Scored as given; no better set was sought.")
    if result.status == "optimal":
        harm = "less" if result.problem.maximize else "more"
        claim = "cheaper set reaches the goal" if by_cost else f"allowed set does {harm} damage"
        return Verdict("proven", "Proven optimal", f"No {claim}.")
    title = "Interrupted, not proven" if result.interrupted else "Not proven"
    if result.bound is None:
        return Verdict("open", title, "The best set found; a better one may exist.")
    limit = "costs less than" if by_cost else "does better than"
    return Verdict("open", title, f"The best set found. None {limit} {figure(result.bound)}.")


def python_call(result: Result, function: str) -> str:
    """What reproduces a result that came from the library."""
    network, brief = result.problem.network, reprlib.Repr()
    brief.maxlist = brief.maxtuple = brief.maxdict = 50
    brief.maxstring = brief.maxother = 500
    keywords = {name: v for name, v in result.problem.options.items() if v is not None}
    if result.solver == "none":
        function, keywords = "evaluate", {"nodes": result.nodes, "edges": result.edges, **keywords}
    else:
        keywords["seed"] = result.seed
    listed = ", ".join(f"{name}={brief.repr(value)}" for name, value in keywords.items())
    return f"cutset.{function}(network, {listed})" + (f"  # {network.name}" * bool(network.name))
