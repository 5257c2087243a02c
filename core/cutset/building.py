"""Bind the user's options to a network, giving the integer `Problem`."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from cutset.amounts import Amounts, common_unit, parse_option
from cutset.demands import read_demands
from cutset.errors import InputError
from cutset.graph import Flags, frozen
from cutset.network import Network
from cutset.options import Options, checked
from cutset.problem import Demands, Problem
from cutset.units import Units
from cutset.words import counted, flag

_SUM_LIMIT = 2**52  # sums stay exact as floats
_PAIR_WEIGHT_LIMIT = 2**30  # the square of the total weight stays within 2**60
_TRUE = {"true", "1", "1.0", "yes", "y", "t"}


def build_problem(network: Network, stated: Mapping[str, Any]) -> Problem:
    options = checked(stated)
    notes: list[str] = []
    remove, objective = options.get("remove") or "nodes", options.get("objective") or "pairs"
    maximize = bool(options.get("maximize"))

    node_costs = _costs(network, "node", options.get("node_cost"), remove != "edges", notes)
    edge_costs = _costs(network, "edge", options.get("edge_cost"), remove != "nodes", notes)
    node_removable = node_costs.finite() & ~_marked(network, options, "protect")
    edge_removable = edge_costs.finite()
    cost_unit, costs_exact = common_unit([node_costs, edge_costs], _SUM_LIMIT)
    node_cost = node_costs.in_units(cost_unit, math.floor)
    edge_cost = edge_costs.in_units(cost_unit, math.floor)
    prices = np.concatenate([node_cost[node_removable], edge_cost[edge_removable]])
    limits = _limits(options)
    scaled = {name: min(limit // cost_unit, int(prices.sum())) for name, limit in limits.items()}
    node_budget = edge_budget = None
    if "node_budget" in options:
        node_budget = scaled.get("node_budget", int(prices.sum()))
        edge_budget = scaled.get("edge_budget", int(prices.sum()))
        scaled["budget"] = min(node_budget + edge_budget, int(prices.sum()))
    budget = scaled.get("budget", int(prices.sum()))
    max_count = options.get("max_count")
    if max_count is not None and (max_count >= len(prices) or np.all(prices == 1)):
        budget, max_count = min(budget, int(prices[:max_count].sum())), None
    if maximize and "budget" in options:
        _check_exact_count(limits.get("budget"), len(prices))

    is_source = _sources(network, options, notes)
    weights = _weights(network, options, notes)
    pairs = None
    if "demands" in options:
        *pairs, weights = read_demands(network, options["demands"])
    squared = objective == "pairs" and pairs is None
    unit, exact = common_unit([weights], _PAIR_WEIGHT_LIMIT if squared else _SUM_LIMIT)
    weight = weights.in_units(unit, math.ceil if maximize else math.floor)
    if not exact:
        notes.append(
            f"weights were rounded to multiples of {float(unit):g} for solving, so the bound may "
            "stop just short of the value; use fewer digits to get a proof"
        )

    return Problem(
        network=network,
        remove=remove,
        objective=objective,
        shape=options.get("shape") or "any",
        maximize=maximize,
        node_cost=node_cost,
        edge_cost=edge_cost,
        node_removable=frozen(node_removable),
        edge_removable=frozen(edge_removable),
        budget=budget,
        node_budget=node_budget,
        edge_budget=edge_budget,
        max_count=max_count,
        weight=weight if pairs is None else frozen(np.ones(network.node_count, np.int64)),
        is_source=frozen(is_source),
        demands=None if pairs is None else Demands(pairs[0], pairs[1], weight),
        min_hops=min(options.get("min_hops") or 1, network.node_count + 1),
        max_hops=_max_hops(options, network),
        options=options,
        notes=tuple(notes),
        _units=Units(
            cost=cost_unit,
            value=Fraction(1) if objective == "components" else unit ** (2 if squared else 1),
            weight=unit if pairs is None else Fraction(1),
            node_cost=node_costs,
            edge_cost=edge_costs,
            costs_exact=costs_exact,
            limits=limits,
            goal=_goal(options),
            unrounded=None if exact else weights.floats(),
        ),
    )


def _attribute(network: Network, kind: Literal["node", "edge"], name: str, **rules: Any) -> Amounts:
    data = network.node_data if kind == "node" else network.edge_data
    origin = network.node_origin if kind == "node" else network.edge_origin
    alike = [key for key in data if key.casefold() == str(name).strip().casefold()]
    if name not in data and len(alike) != 1:
        error = InputError.unknown(f"{kind} attribute", name, data, network.name)
        remedy = ". For a file of edges, give a node table with --nodes FILE"
        raise InputError(f"{error}{remedy if kind == 'node' and not data else ''}")

    def describe(position: int) -> str:
        element = network.ids[position] if kind == "node" else network.edge_name(position)
        row = None if origin is None or origin.rows is None else origin.rows[position]
        place = (origin.place if origin else network.name) + (f", row {row}" if row else "")
        return f"{place}{': ' if place else ''}{name!r} of {kind} {element!r}"

    return Amounts.read(data[name if name in data else alike[0]], describe, **rules)


def _costs(
    network: Network, kind: Literal["node", "edge"], name: str | None, used: bool, notes: list[str]
) -> Amounts:
    count = network.node_count if kind == "node" else network.edge_count
    if used and count and name is not None:
        return _attribute(network, kind, name, infinite=True)
    if name is not None and not used:
        notes.append(f"--{kind}-cost has no effect, since no {kind} is removed; see --remove")
    return Amounts.ones(count) if used else Amounts([None], np.zeros(count, np.int64))


def _marked(network: Network, options: Options, name: Literal["protect", "sources"]) -> Flags:
    marked = np.zeros(network.node_count, bool)
    try:
        marked[[network.position(node) for node in options.get(name) or ()]] = True
    except InputError as error:
        raise InputError(f"{flag(name)}: {error}") from None
    return marked


def _sources(network: Network, options: Options, notes: list[str]) -> Flags:
    if options.get("objective") != "supply" or "sources" in options:
        return _marked(network, options, "sources")
    marks = network.node_data.get("is_source", ())
    found = np.array([str(mark).strip().lower() in _TRUE for mark in marks], bool)
    if not found.any():
        raise InputError("--objective supply needs a source; name each with --sources ID")
    notes.append(f"took {counted(int(found.sum()), 'source')} from the attribute 'is_source'")
    return found


def _weights(network: Network, options: Options, notes: list[str]) -> Amounts:
    name = options.get("node_weight")
    marks_supply = {"is_source", "load"} <= network.node_data.keys()
    if name is None and options.get("objective") == "supply" and marks_supply:
        name = "load"
        notes.append("took node weights from the attribute 'load'")
    return Amounts.ones(network.node_count) if name is None else _attribute(network, "node", name)


def _limits(options: Mapping[str, Any]) -> dict[str, Fraction]:
    names = [name for name in ("budget", "node_budget", "edge_budget") if name in options]
    limits = {name: parse_option(flag(name), options[name]) for name in names}
    return {name: limit for name, limit in limits.items() if limit is not None}


def _goal(options: Options) -> Fraction | None:
    if "goal" not in options:
        return None
    goal = parse_option("--goal", options["goal"])
    if goal is None:
        raise InputError("--goal is infinite; give a number, zero or more")
    return goal


def _max_hops(options: Options, network: Network) -> int | None:
    hops = options.get("max_hops")
    return hops if hops is not None and hops < network.node_count - 1 else None


def _check_exact_count(count: Fraction | None, removable: int) -> None:
    if count is None or count.denominator != 1 or count > removable:
        raise InputError(
            "--maximize removes exactly --budget elements; "
            f"give a whole number up to the {removable:,} that can be removed"
        )
