"""Bind the user's options to a network, giving the integer fields of a `Problem`."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from cutset.arrays import Flags, frozen
from cutset.errors import InputError
from cutset.network import Network, truth
from cutset.network.positions import EdgeFinder, node_positions, placed
from cutset.objectives import OBJECTIVES
from cutset.problem.amounts import SUM_LIMIT, Amounts, Units, common_unit, is_blank, parse_option
from cutset.problem.capacities import (
    directions_only,
    gives_something,
    in_common_units,
    no_limits,
    stated_limits,
)
from cutset.problem.columns import Columns, attribute, columns_of, describer, unused_notes
from cutset.problem.costs import Costs
from cutset.problem.demands import Demands, read_demands
from cutset.problem.options import Options, checked
from cutset.words import counted, flag

_PAIR_WEIGHT_LIMIT = 2**30  # the square of the total weight stays within 2**60


def fields_from(network: Network, stated: Mapping[str, Any], existing: Network) -> dict[str, Any]:
    """`existing` is the network less any new links, which no option can name."""
    options = checked(stated)
    notes: list[str] = []
    remove, objective = options.get("remove") or "nodes", options.get("objective") or "pairs"
    maximize = bool(options.get("maximize"))

    on_nodes, on_edges = remove in ("nodes", "both"), remove in ("edges", "both")
    columns = columns_of(network, options)
    # Two-way twins would carry twice what one link does.
    adds_capacities = columns.capacity is not None and options.get("one_way") != "all"
    if network._edge_doubt and (on_edges or adds_capacities):
        raise InputError(f"{network.name}: {network._edge_doubt}")
    safe_nodes, safe_edges = protected(existing, options)
    safe_edges = np.pad(safe_edges, (0, network.edge_count - existing.edge_count))
    costs = Costs(
        _costs(network, "node", options.get("node_cost"), on_nodes, notes).barring(safe_nodes),
        _costs(network, "edge", options.get("edge_cost"), on_edges, notes).barring(safe_edges),
        {} if remove == "groups" else options,
    )

    is_source = _sources(network, options, columns, notes)
    weights = _weights(network, options, columns.node_weight, is_source, notes)
    pairs = None
    if "demands" in options:
        *pairs, weights = read_demands(network, options["demands"])
    power = OBJECTIVES[objective].weight_power if pairs is None else 1
    carrying: dict[str, Any] = no_limits(network)
    limits = None
    if objective == "delivery":
        limits = stated_limits(network, options, columns, is_source, notes)
    elif "one_way" in options:
        limits = directions_only(network, options, columns, notes)
    if limits is None:
        unit, exact = common_unit([weights], _PAIR_WEIGHT_LIMIT if power == 2 else SUM_LIMIT)
    else:
        (unit, carrying), exact = in_common_units(weights, limits, notes), True
        carrying["has_one_way"] = objective != "delivery"
    notes += unused_notes(network, options, columns)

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
        **(weighted(relaxing) | carrying),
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


def _sources(network: Network, options: Options, columns: Columns, notes: list[str]) -> Flags:
    objective, found = options.get("objective") or "pairs", _marked(network, options, "sources")
    if not OBJECTIVES[objective].has_sources:
        return found
    if columns.sources is not None:
        found = _source_marks(network, columns.sources, notes)
    more = gives_something(network, columns.source_limit) & ~found
    name, count = columns.source_limit, int(more.sum())
    if count and "sources" in options and "source_limit" not in options:
        notes.append(
            f"--sources leaves out {counted(count, 'node')} with a source limit; "
            f"add --source-limit {name} to take them too"
        )
    elif count:
        found = found | more
        notes.append(f"took {counted(count, 'source')} from the attribute {name!r}")
    if not found.any():
        raise InputError(
            f"--objective {objective} needs a source; name each with --sources ID, "
            "or mark them in a node attribute 'is_source'"
        )
    return found


def _source_marks(network: Network, name: str, notes: list[str]) -> Flags:
    spelt = truth.words(network.node_data[name])
    found = truth.among(spelt, truth.TRUE)
    if count := int(found.sum()):
        notes.append(f"took {counted(count, 'source')} from the attribute {name!r}")
    unclear = np.flatnonzero(~truth.among(spelt, truth.TRUE | truth.FALSE | truth.BLANK))
    if len(unclear):
        first = int(unclear[0])
        notes.append(
            f"{describer(network, 'node', name)(first)} is {network.node_data[name][first]!r}, "
            f"neither true nor false: took {counted(len(unclear), 'such node')} as no source"
        )
    return found


def _weights(
    network: Network, options: Options, name: str | None, is_source: Flags, notes: list[str]
) -> Amounts:
    if name is None:
        if options.get("objective") == "delivery":
            notes.append("found no attribute 'load', so each node takes 1; see --node-weight")
        return Amounts.ones(network.node_count)
    if "node_weight" not in options:
        notes.append(f"took node weights from the attribute {name!r}")
    cells = list(network.node_data[name])
    for source in np.flatnonzero(is_source).tolist():  # a source's row often leaves its load blank
        cells[source] = 0 if is_blank(cells[source]) else cells[source]
    return Amounts.read(cells, describer(network, "node", name))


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
