"""Bind the user's options to a network, giving the integer fields of a `Problem`."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from cutset.arrays import Flags, frozen
from cutset.errors import InputError
from cutset.network import Network
from cutset.network.positions import EdgeFinder, node_positions, placed
from cutset.objectives import OBJECTIVES
from cutset.problem.amounts import SUM_LIMIT, Amounts, common_unit, parse_option
from cutset.problem.costs import Costs
from cutset.problem.demands import Demands, read_demands
from cutset.problem.options import Options, checked
from cutset.problem.units import Units
from cutset.words import counted, flag

_PAIR_WEIGHT_LIMIT = 2**30  # the square of the total weight stays within 2**60
_TRUE = {"true", "1", "1.0", "yes", "y", "t"}


def fields_from(network: Network, stated: Mapping[str, Any], existing: Network) -> dict[str, Any]:
    """`existing` is the network less any new links, which no option can name."""
    options = checked(stated)
    notes: list[str] = []
    remove, objective = options.get("remove") or "nodes", options.get("objective") or "pairs"
    maximize = bool(options.get("maximize"))

    on_nodes, on_edges = remove in ("nodes", "both"), remove in ("edges", "both")
    if on_edges and network._edge_doubt:
        raise InputError(f"{network.name}: {network._edge_doubt}")
    safe_nodes, safe_edges = protected(existing, options)
    safe_edges = np.pad(safe_edges, (0, network.edge_count - existing.edge_count))
    costs = Costs(
        _costs(network, "node", options.get("node_cost"), on_nodes, notes).barring(safe_nodes),
        _costs(network, "edge", options.get("edge_cost"), on_edges, notes).barring(safe_edges),
        {} if remove == "groups" else options,
    )

    is_source = _sources(network, options, notes)
    weights = _weights(network, options, notes)
    pairs = None
    if "demands" in options:
        *pairs, weights = read_demands(network, options["demands"])
    power = OBJECTIVES[objective].weight_power if pairs is None else 1
    unit, exact = common_unit([weights], _PAIR_WEIGHT_LIMIT if power == 2 else SUM_LIMIT)

    def weighted(rounding: Callable[[Fraction], int]) -> dict[str, Any]:
        scaled = weights.in_units(unit, rounding)
        if pairs is None:
            return {"weight": scaled, "demands": None}
        ones = frozen(np.ones(network.node_count, np.int64))
        return {"weight": ones, "demands": Demands(pairs[0], pairs[1], scaled)}

    relaxing, tightening = (math.ceil, math.floor) if maximize else (math.floor, math.ceil)
    for what, step, kept in (("costs", costs.unit, costs.exact), ("weights", unit, exact)):
        if not kept:
            notes.append(
                f"{what} were rounded to multiples of {float(step):g} for solving, so the answer "
                "may stay unproven; give them fewer digits to get a proof"
            )

    return dict(
        network=network,
        remove=remove,
        objective=objective,
        shape=options.get("shape") or "any",
        maximize=maximize,
        **costs.fields,
        **weighted(relaxing),
        is_source=frozen(is_source),
        min_hops=min(options.get("min_hops") or 1, network.node_count + 1),
        max_hops=_max_hops(options, network),
        options=options,
        notes=tuple(notes),
        _units=Units(
            cost=costs.unit,
            value=unit**power,
            node_cost=costs.nodes,
            edge_cost=costs.edges,
            costs_exact=costs.exact,
            limits=costs.limits,
            goal=_goal(options),
            unrounded=None if exact else weights.floats(),
            tightened=costs.rounded_up() | ({} if exact else weighted(tightening)),
        ),
    )


def protected(network: Network, options: Options) -> tuple[Flags, Flags]:
    """The nodes and the edges that the options protect by name."""
    edges, finder = np.zeros(network.edge_count, bool), EdgeFinder(network)
    with placed("--protect-edge"):
        for edge in options.get("protect_edge") or ():
            edges[finder.all_named(edge)] = True
    return _marked(network, options, "protect"), edges


def attribute(network: Network, kind: Literal["node", "edge"], name: str, **rules: Any) -> Amounts:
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
        return attribute(network, kind, name, infinite=True)
    if name is not None and not used:
        notes.append(f"--{kind}-cost has no effect, since no {kind} is removed; see --remove")
    return Amounts.ones(count) if used else Amounts([None], np.zeros(count, np.int64))


def _marked(network: Network, options: Options, name: Literal["protect", "sources"]) -> Flags:
    marked = np.zeros(network.node_count, bool)
    with placed(flag(name)):
        marked[node_positions(network, options.get(name) or ())] = True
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
    return Amounts.ones(network.node_count) if name is None else attribute(network, "node", name)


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
