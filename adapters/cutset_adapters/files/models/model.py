"""A draft with sources, loads and ratings, and elements of several kinds, as models have."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from cutset import InputError, Network
from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import Attributes, Draft


class Part(NamedTuple):
    """One edge of an element."""

    tail: str
    head: str
    data: Attributes
    is_open: bool


class ModelDraft(Draft):
    """Sets ``is_source``, ``source_limit`` and ``load``, and notes what did and did not count."""

    # Amounts end at this digit of the total load. The rest is noise, which would cost the proof.
    digits = 13

    def __init__(self, file: InputFile, unit: str, load: str = "") -> None:
        """`unit` is that of loads, capacities and source limits. `load` says what a load is."""
        super().__init__(file)
        self.unit = unit
        self._load = f"{load}, in {unit}" if load else unit
        self._loads: defaultdict[str, float] = defaultdict(float)
        self._limits: defaultdict[str, float] = defaultdict(float)
        self._sources: set[str] = set()
        self._unsized_slacks: list[str] = []
        self._source_kinds: Counter[str] = Counter()
        self._remarks: Counter[tuple[str, str]] = Counter()

    def remark(self, sentence: str, noun: str) -> None:
        """Count one more `noun` for a note, whose `sentence` has ``{}`` for them all."""
        self._remarks[sentence, noun] += 1

    def add_load(self, node: str, amount: float) -> None:
        if amount < 0:
            self.add_feed(node, "negative load", -amount)
        else:
            self._loads[node] += amount

    def add_source(self, node: str, kind: str, limit: float = math.inf) -> None:
        self._sources.add(node)
        self._source_kinds[kind] += 1
        self._limits[node] += limit

    def add_feed(self, node: str, kind: str, limit: float) -> None:
        """What gives up to `limit` under ``delivery``, but is too small to count for ``supply``."""
        if limit > 0:
            self.remark("only the objective delivery draws on {}", kind)
            self._limits[node] += limit

    def add_generator(
        self, node: str, *, in_service: bool, limit: float, is_slack: bool = False
    ) -> None:
        """`is_slack`: it balances a power flow, which heeds no limit, so 0 may mean none stated."""
        if not in_service:
            self.remark("left out {} out of service", "generator")
        elif is_slack and limit == 0:
            self._unsized_slacks.append(node)
        elif limit <= 0:
            self.remark("left out {} that can give no real power", "generator")
        else:
            self.add_source(node, "generator", limit)

    def add_storage(self, node: str, kind: str, limit: float = math.inf, *, default: str) -> None:
        """A tank or battery: a source if ``--storage``, or else the `default`, is "keep"."""
        self.describe(node, {"storage": True})
        if (self.file.storage or default) == "keep":
            self.add_source(node, kind, limit)
        else:
            self.remark("did not take {} as sources (see --storage)", kind)

    def add_element(
        self,
        kind: str,
        key: str,
        terminals: Mapping[str, str],
        data: Attributes | None = None,
        line: int | None = None,
        *,
        open_at: Collection[str] = (),
        ratings: Mapping[str, float] | None = None,
    ) -> None:
        """Join the nodes at an element's `terminals`, some of which may be open.

        With over two, each pair is an edge, and these edges fail as one. `ratings` holds the most
        that each of three terminals carries.
        """
        shares = self._shares(terminals, ratings, open_at) if ratings else {}
        parts = {
            f"{one}-{other}": Part(
                terminals[one],
                terminals[other],
                {**(data or {}), **shares.get((one, other), {})},
                one in open_at or other in open_at,
            )
            for one, other in combinations(terminals, 2)
        }
        self.add_parts(kind, key, parts, line)

    def add_parts(
        self, kind: str, key: str, parts: Mapping[str, Part], line: int | None = None
    ) -> None:
        """An element as one edge, or as several that fail as one, whose ids end in their keys."""
        name = f"{kind} {key}"
        for suffix, (tail, head, data, is_open) in parts.items():
            whole = {"fails_as_one": name} if len(parts) > 1 else {}
            data = {**whole, **data, "kind": kind, "open_tie": is_open or None}
            edge = f"{name} {suffix}" if whole else name
            self.add_edge(tail, head, data, line, id=edge, is_open=is_open)

    def _shares(
        self, terminals: Mapping[str, str], ratings: Mapping[str, float], open_at: Collection[str]
    ) -> dict[tuple[str, str], Attributes]:
        """Capacities for the triangle that stands for three windings around a star point.

        The two edges at a winding add up to the most that it can pass, so each cut is the star's.
        """
        in_service = self._node_data.get("in_service", {})
        live = {
            side
            for side, node in terminals.items()
            if self.file.open_links == "keep"
            or (side not in open_at and in_service.get(self.positions.get(node, -1), True))
        }
        shares: dict[tuple[str, str], Attributes] = {}
        for pair in combinations(terminals, 2):
            [third] = terminals.keys() - set(pair)
            a, b, c = ratings[pair[0]], ratings[pair[1]], ratings[third] if third in live else 0
            a, b, c = min(a, b + c), min(b, a + c), min(c, a + b)
            # Two windings without a limit share that of the third.
            shares[pair] = rated(min(a, b) / 2 if math.inf in (a, b) else (a + b - c) / 2)
        return shares

    def network(self, open_links: str = "drop", *, keep_zero_loads: bool = False) -> Network:
        """A model without loads has no ``load``, unless `keep_zero_loads`."""
        if not self.edge_count:
            raise self.file.error("it has no links between its nodes; fetch the whole model")
        for node in self._unsized_slacks:
            if node in self._sources:
                self.add_generator(node, in_service=True, limit=0)
            else:
                self.add_source(node, "generator")
                self.remark("took {} with a maximum of 0 as an infeed without limit", "slack")
        total = sum(self._loads.values())
        if not math.isfinite(total):
            raise self.file.error("its loads are too large to add up; mend them")
        digits = self.digits - math.ceil(math.log10(total or 1))
        for node in self.positions:
            load = round(self._loads[node], digits) if total or keep_zero_loads else None
            limit = self._limits.get(node, math.inf)
            stated = round(limit, digits) if limit < math.inf else None
            data = {"is_source": node in self._sources, "load": load, "source_limit": stated}
            self.describe(node, data)
        kinds = " and ".join(counted(count, kind) for kind, count in self._source_kinds.items())
        unloaded = "every load is 0" if keep_zero_loads else "no loads, so each node counts 1"
        self.file.notes += [
            f"sources: {kinds or 'none'}",
            f"loads: {self._load}" if total else unloaded,
            *(text.format(counted(count, noun)) for (text, noun), count in self._remarks.items()),
        ]
        network = self.finish(strict=True, open_links=open_links)
        return replace(network, unit=self.unit if total else "")


def rated(forward: float, backward: float | None = None) -> dict[str, Any]:
    """The attributes of a link that carries up to `forward` from tail to head, and `backward` back.

    Without `backward`, it carries the same each way. Infinity is no limit.
    """
    forward = _rounded(forward)
    backward = forward if backward is None else _rounded(backward)
    data: dict[str, Any] = {"capacity": forward if forward < math.inf else None}
    if backward != forward:
        data |= {"reverse_capacity": backward} if backward else {"one_way": True}
    return data


def positive(rating: float) -> float:
    """Most tools write 0 for a rating that is not stated, which is no limit."""
    return rating if rating > 0 else math.inf


def _rounded(rating: float) -> float:
    """Computed ratings end at a millionth of the unit, so that they add up exactly."""
    return max(0.0, round(rating, 6))


def unknown_version(file: InputFile, version: str, known: str) -> InputError:
    return file.error(f"this is {version[:60]}, and cutset reads {known}; save it as one of those")
