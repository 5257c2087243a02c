"""A draft with sources, loads and elements of several kinds, as engineering models have."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from itertools import combinations

from cutset import InputError, Network
from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import Attributes, Draft

# Loads keep this many digits of their total. The rest is float noise, which would cost the proof.
_LOAD_DIGITS = 13


class Model(Draft):
    """Sets ``is_source`` and ``load``, and says in the notes what did and did not count."""

    def __init__(self, file: InputFile, load: str) -> None:
        """`load` says what a load is, with its unit."""
        super().__init__(file)
        self._load = load
        self._loads: defaultdict[str, float] = defaultdict(float)
        self._sources: set[str] = set()
        self._source_kinds: Counter[str] = Counter()
        self._remarks: Counter[tuple[str, str]] = Counter()

    def remark(self, sentence: str, noun: str) -> None:
        """Count one more `noun` for a note, whose `sentence` has ``{}`` for them all."""
        self._remarks[sentence, noun] += 1

    def add_load(self, node: str, amount: float) -> None:
        if amount < 0:
            self.remark("took {} as 0", "negative load")
        else:
            self._loads[node] += amount

    def add_source(self, node: str, kind: str) -> None:
        self._sources.add(node)
        self._source_kinds[kind] += 1

    def add_generator(self, node: str, *, in_service: bool, has_power: bool) -> None:
        if not in_service:
            self.remark("left out {} out of service", "generator")
        elif not has_power:
            self.remark("left out {} that can give no real power", "generator")
        else:
            self.add_source(node, "generator")

    def add_element(
        self,
        kind: str,
        key: str,
        terminals: Mapping[str, str],
        data: Attributes | None = None,
        line: int | None = None,
        *,
        open_at: Collection[str] = (),
        star: bool = False,
    ) -> None:
        """Join the nodes at an element's `terminals`, some of which may be open.

        With over two, each pair is an edge, or in a `star` each pair with the first, and these
        edges fail as one.
        """
        name, data = f"{kind} {key}", {**(data or {}), "kind": kind}
        pairs = list(combinations(terminals, 2))[: len(terminals) - 1 if star else None]
        for one, other in pairs:
            self.add_edge(
                terminals[one],
                terminals[other],
                data if len(pairs) == 1 else {"fails_as_one": name, **data},
                line,
                id=name if len(pairs) == 1 else f"{name} {one}-{other}",
                is_open=one in open_at or other in open_at,
            )

    def network(self, open_links: str = "drop") -> Network:
        if not self.edge_count:
            raise self.file.error("it has no links between its nodes; fetch the whole model")
        total = sum(self._loads.values())
        if not math.isfinite(total):
            raise self.file.error("its loads are too large to add up; mend them")
        digits = _LOAD_DIGITS - math.ceil(math.log10(total)) if total else 0
        for node in self.positions:
            load = round(self._loads[node], digits) if total else None
            self.describe(node, {"is_source": node in self._sources, "load": load})
        kinds = " and ".join(counted(count, kind) for kind, count in self._source_kinds.items())
        self.file.notes += [
            f"sources: {kinds or 'none'}",
            f"loads: {self._load}" if total else "no loads, so each node counts 1",
            *(text.format(counted(count, noun)) for (text, noun), count in self._remarks.items()),
        ]
        return self.finish(strict=True, open_links=open_links)


def unknown_version(file: InputFile, version: str, known: str) -> InputError:
    return file.error(f"this is {version[:60]}, and cutset reads {known}; save it as one of those")
