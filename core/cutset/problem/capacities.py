"""What links carry in each direction and what sources give, as the user states them."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutset.arrays import NO_LIMIT, Flags, Integers, frozen
from cutset.errors import InputError
from cutset.network import Network, roles, truth
from cutset.network.ways import (
    PAIRED,
    UNDIRECTED,
    absorbing,
    direction_words,
    is_geofabrik,
    ways_of,
)
from cutset.problem.amounts import SUM_LIMIT, Amounts, common_unit, is_blank
from cutset.problem.columns import Columns, Kind, attribute, data_of, describer
from cutset.words import counted

_NOTHING = Amounts.of([Fraction()])
_UNLIMITED = Amounts.of([None])


class Limits(NamedTuple):
    """Each is a field of `Problem`, here in the user's numbers, with None for no limit."""

    source_limit: Amounts
    capacity: Amounts
    reverse_capacity: Amounts


def no_limits(network: Network) -> dict[str, Integers]:
    """The fields for an objective that sees connection alone. They take no memory."""
    counts = network.node_count, network.edge_count, network.edge_count
    return {
        name: np.broadcast_to(np.int64(NO_LIMIT), count)
        for name, count in zip(Limits._fields, counts, strict=True)
    }


def directions_only(
    network: Network, options: Mapping[str, Any], columns: Columns, notes: list[str]
) -> Limits | None:
    """The limits for ``supply`` under ``--one-way``. None if every link carries both ways."""
    forward, backward = _open_ways(network, options, columns.one_way, notes)
    if (forward & backward).all():
        return None
    return Limits(
        source_limit=Amounts([None], np.zeros(network.node_count, np.int64)),
        capacity=_where(forward, _UNLIMITED, _NOTHING),
        reverse_capacity=_where(backward, _UNLIMITED, _NOTHING),
    )


def gives_something(network: Network, name: str | None) -> Flags:
    """The nodes that a source limit above 0, in this attribute, makes sources."""
    limit, is_stated = _limit_column(network, "node", name)
    flags: Flags = is_stated & np.array([each != 0 for each in limit.distinct], bool)[limit.which]
    return flags


def stated_limits(
    network: Network,
    options: Mapping[str, Any],
    columns: Columns,
    is_source: Flags,
    notes: list[str],
) -> Limits:
    """The limits for ``delivery``, with a note of all that has none."""
    _refuse(network, network._limit_doubt)

    def in_load_units(kind: Kind, name: str | None) -> tuple[Amounts, Flags]:
        limits, is_stated = _limit_column(network, kind, name)
        return limits.times(_conversion(network, name, columns.node_weight, notes)), is_stated

    if not network.unit and not roles.unit_in(columns.node_weight or ""):
        _check_one_unit(network, columns.capacity, columns.source_limit)
    given, _ = in_load_units("node", columns.source_limit)
    ahead, _ = in_load_units("edge", columns.capacity)
    back, differs = in_load_units("edge", columns.reverse_capacity)
    back = _where(differs, back, ahead)
    if columns.capacity and columns.capacity in network.reverse_data:
        _refuse(network, network._direction_doubt)
        factor = _conversion(network, columns.capacity, columns.node_weight, [])
        opposite = _opposite_limits(network, columns.capacity).times(factor)
        back = _where(absorbing(network), opposite, back)
    if columns.capacity not in (None, "capacity", options.get("capacity")):
        notes.append(f"took capacities from the attribute {columns.capacity!r}")
    forward, backward = _open_ways(network, options, columns.one_way, notes)
    limits = Limits(
        source_limit=_where(is_source, given, _NOTHING),
        capacity=_where(forward, ahead, _NOTHING),
        reverse_capacity=_where(backward, back, _NOTHING),
    )
    unrated = ~(limits.capacity.finite() & limits.reverse_capacity.finite())
    for unlimited, total, noun, lacks in (
        (unrated, network.edge_count, "link", "capacity"),
        (~limits.source_limit.finite(), int(is_source.sum()), "source", "source limit"),
    ):
        if count := int(unlimited.sum()):
            notes.append(f"no {lacks} for {count:,} of {counted(total, noun)}: taken as unlimited")
    return limits


def in_common_units(
    weights: Amounts, limits: Limits, notes: list[str]
) -> tuple[Fraction, dict[str, Any]]:
    """The unit of load, and the fields in it. A limit above the whole load is none.

    Numbers with more digits than 64 bits hold, as computed floats have, are rounded to the nearest
    unit, which is then the twelfth to fifteenth digit of the whole load.
    """
    whole = weights.total()
    # Solvers may add up the whole load once for each element.
    most = min(SUM_LIMIT, 2**58 // (len(weights.which) + len(limits.capacity.which)))
    binding = {name: each.up_to(whole) for name, each in limits._asdict().items()}
    unit, exact = common_unit([weights, *binding.values()], most, total=whole)
    if not exact:
        notes.append(f"loads and limits were rounded to multiples of {float(unit):g}")

    def scaled(amounts: Amounts) -> Integers:
        return frozen(np.where(amounts.finite(), amounts.to_nearest(unit), NO_LIMIT))

    return unit, {name: scaled(each) for name, each in {"weight": weights, **binding}.items()}


def _limit_column(network: Network, kind: Kind, name: str | None) -> tuple[Amounts, Flags]:
    """The limits in an attribute, and which elements state one."""
    count = network.node_count if kind == "node" else network.edge_count
    if name is None:
        return Amounts([None], np.zeros(count, np.int64)), np.zeros(count, bool)
    is_stated = ~np.fromiter(map(is_blank, data_of(network, kind)[name]), bool, count)
    return attribute(network, kind, name, infinite=True, blank_is_infinite=True), is_stated


def _opposite_limits(network: Network, name: str) -> Amounts:
    """The capacities in the rows that edges absorbed. Links added since then absorbed none."""
    cells = network.reverse_data[name]
    padded = (*cells, *[None] * (network.edge_count - len(cells)))
    describe = describer(network, "edge", name, opposite=True)
    return Amounts.read(padded, describe, infinite=True, blank_is_infinite=True)


def _conversion(network: Network, name: str | None, load: str | None, notes: list[str]) -> Fraction:
    """What turns the attribute `name` into the unit of the `load`, where both names tell a unit."""
    if name is None or load is None:
        return Fraction(1)
    unit, into = (roles.unit_in(each) or network.unit for each in (name, load))
    factor = roles.conversion(unit, into) if unit and into else Fraction(1)
    if factor is None:
        notes.append(f"took {name!r} and {load!r} to be in one unit, though their names differ")
    elif factor != 1:
        notes.append(f"converted {name!r} from {unit} to {into}, the unit of {load!r}")
    return factor or Fraction(1)


def _check_one_unit(network: Network, *names: str | None) -> None:
    """Refuse limits in two units, where the load has none to convert them to."""
    one, other = (roles.unit_in(name or "") for name in names)
    if one and other and roles.conversion(one, other) not in (1, None):
        _refuse(
            network,
            f"{names[0]!r} is in {one} and {names[1]!r} in {other}; "
            f"end the load's name with its unit too, as in 'load ({other})'",
        )


def _open_ways(
    network: Network, options: Mapping[str, Any], name: str | None, notes: list[str]
) -> tuple[Flags, Flags]:
    """For each edge, whether it carries from tail to head, and from head to tail."""
    listed, place = ways_of(network), network.name or "the network"
    is_undirected = listed == UNDIRECTED
    way = np.zeros(network.edge_count, np.int8) if name is None else _ways(network, name, notes)
    if options.get("one_way") == "all":
        if is_undirected.any() and is_undirected.all():
            raise InputError(
                f"{place} is undirected, so --one-way all has no direction to follow; give a "
                "directed graph, or --directed to take a file's edges as they are listed"
            )
        way[~is_undirected] = 1
    if way.any():
        _refuse(network, network._direction_doubt)
    way[listed == PAIRED] = 0  # it has a row each way
    if count := np.count_nonzero(way):
        notes.append(f"followed the direction of {counted(int(count), 'one-way link')}")
    if way[is_undirected].any():
        notes.append(
            f"{place} is undirected, so a one-way link runs from the end that it lists first; "
            "NetworkX keeps that order only in a DiGraph"
        )
    return way >= 0, way <= 0


def _refuse(network: Network, doubt: str) -> None:
    if doubt:
        raise InputError(f"{network.name or 'the network'}: {doubt}")


def _ways(network: Network, name: str, notes: list[str]) -> NDArray[np.int8]:
    """1 from tail to head only, -1 from head to tail only, as OpenStreetMap writes it; else 0."""
    cells, describe = network.edge_data[name], describer(network, "edge", name)
    if roles.marks_two_way(name):
        raise InputError(f"--one-way: {name!r} marks two-way links; {roles.TWO_WAY_REMEDY}")
    spelt = direction_words(network.edge_data, name)
    used = set(spelt) - truth.BLANK
    if strange := used - truth.TRUE - truth.FALSE:
        at = int(truth.among(spelt, strange).argmax())
        raise InputError(
            f"{describe(at)} is {cells[at]!r}; write yes, no, or -1 for the opposite direction"
        )
    if is_geofabrik(network.edge_data, name):
        notes.append(f"took {name!r} as Geofabrik's: F is forward only, T backward only, B both")
    elif "geometry" in network.edge_data and set(map(str, cells)) - {"None"} <= {"F", "T"} and used:
        raise InputError(
            f"{network.name}: F and T in {name!r} may be false and true, or Geofabrik's forward "
            "and backward; write yes, no, or -1 for the opposite direction, or give --one-way none"
        )
    elif "-1" in used and not network.unit:
        if used == {"-1", "0"}:
            raise InputError(
                f"{describe(spelt.index('-1'))} is -1, which is true in Access and the opposite "
                "direction in OpenStreetMap; write 1 for true, or 'no' in place of 0"
            )
        notes.append(f"took -1 in {name!r} as one-way from the second end to the first")
    way = truth.among(spelt, truth.TRUE).astype(np.int8)
    way[truth.among(spelt, ["-1"])] = -1
    return way


def _where(flags: Flags, one: Amounts, other: Amounts) -> Amounts:
    which = np.where(flags, one.which, other.which + len(one.distinct))
    return Amounts([*one.distinct, *other.distinct], which).at(np.arange(len(flags)))
