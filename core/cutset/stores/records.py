"""What a store keeps beside the networks themselves: labels, ranks and runs."""

import hashlib
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from cutset.errors import InputError

if TYPE_CHECKING:
    from cutset.problem import Problem

LONGEST_NAME = 200
RANKED = ("failures", "elements")  # the list of a ranking, and that of a risk
_WORD = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`|\w+|\S""")
# A record is one value, and MariaDB takes 16 MB at most. The rows and properties hold every rank.
RECORDED_FAILURES = 10_000


class Scope(NamedTuple):
    """Whose labels: an imported network's, or those of a table or node label read in place."""

    kind: Literal["imported", "in place"]
    network: str

    @property
    def is_query(self) -> bool:
        """Whether it is a query that goes by its `query_name`, or by the bare word ``query``."""
        return self.kind == "in place" and bool(re.fullmatch("query( [0-9a-f]{8})?", self.network))


class StoredNetwork(NamedTuple):
    """An imported network. `checksum` covers its rows as stored, in their order."""

    name: str
    nodes: int
    edges: int
    fingerprint: str
    checksum: str
    created: str


class Label(NamedTuple):
    """A named critical set or ranking, which is unique by its `name` and `scope`.

    `result` is the object that ``--json`` prints, and `created` is an ISO 8601 time in UTC.
    """

    name: str
    scope: Scope
    result: dict[str, Any]
    created: str

    @property
    def nodes(self) -> list[Any]:
        return self._elements("nodes")

    @property
    def edges(self) -> list[dict[str, Any]]:
        return self._elements("edges")

    def _elements(self, kind: str) -> list[Any]:
        if not (ranked := self.result.keys() & RANKED):
            return list(self.result[kind])
        listed = (each for entry in self.result[ranked.pop()] for each in entry[kind])
        return list({repr(each): each for each in listed}.values())


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    """One question and its answer: the `options`, and the `result` with its solver and seed.

    `network` and `fingerprint` say what it was asked of, and `version` which cutset answered.
    A batch gives each job a `key`, by which it finds the answer when it resumes.
    """

    id: int
    created: str
    network: str
    fingerprint: str
    label: str | None
    key: str | None
    version: str
    options: dict[str, Any]
    result: dict[str, Any]

    @staticmethod
    def digest(key: str) -> str:
        """What a store indexes in place of a job's key, which may be too long for that."""
        return hashlib.sha256(key.encode()).hexdigest()


class StoreStatus(NamedTuple):
    """The store's format `version`, 0 if it is empty, and the `latest` that this cutset knows."""

    version: int
    latest: int


def query_name(*queries: str | None) -> str:
    """What labels call the network of these queries: ``query`` and a digest, spacing aside.

    A store gives it as the `Scope.network` of a source that the user's own queries select.
    """
    words = [_WORD.findall(each.strip().rstrip("; \t\n")) for each in queries if each]
    return f"query {RunRecord.digest(ascii(words))[:8]}"


def now(after: Iterable[str] = ()) -> str:
    later = (datetime.fromisoformat(each) + timedelta(seconds=1) for each in after)
    return max([datetime.now(UTC), *later]).isoformat(timespec="seconds")


def check_name(what: str, name: str) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a {what} needs a name; got {name!r}")
    if len(name) > LONGEST_NAME:
        raise InputError(f"the {what} name is too long; use at most {LONGEST_NAME} characters")
    if not name.isprintable():
        raise InputError(f"the {what} name {name!r} holds a control character; leave it out")


def as_json(value: Any) -> Any:
    """Options or a result in JSON's own types. A mapping from pairs becomes a list of triples."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, Mapping):
        if all(isinstance(key, str) for key in value):
            return {key: as_json(each) for key, each in value.items()}
        keys = (key if isinstance(key, tuple | frozenset) else [key] for key in value)
        return [as_json([*key, each]) for key, each in zip(keys, value.values(), strict=True)]
    if isinstance(value, list | tuple | set | frozenset):
        return [as_json(each) for each in value]
    return str(value)


class Answer(Protocol):
    """What any question gives back."""

    @property
    def problem(self) -> "Problem": ...

    def to_dict(self) -> dict[str, Any]: ...


class Ranks(NamedTuple):
    """The elements under a label, by position in the network of `problem`.

    Each has the rank, from 1, and the damage of the worst failure that it is in; for a risk, its
    saving. For a critical set they have None, and `ranked` is False. The options of `problem`
    include the question's own, such as a plan's ``defend_cost``.
    """

    problem: "Problem"
    nodes: dict[int, tuple[int, float] | None]
    edges: dict[int, tuple[int, float] | None]
    ranked: bool

    @classmethod
    def of(cls, answer: Any) -> "Ranks":
        """From the result or the ranking that `put_label` was given."""
        problem = replace(answer.problem, options=options_of(answer))
        if not is_ranked(answer):
            chosen = answer.node_positions, answer.edge_positions
            nodes, edges = (dict.fromkeys(map(int, each)) for each in chosen)
            return cls(problem, nodes, edges, False)
        ranks = cls(problem, {}, {}, True)
        is_risk = hasattr(answer, "elements")
        for rank, failure in enumerate(answer.elements if is_risk else answer.failures, 1):
            score = rank, failure.saving if is_risk else abs(answer.baseline - failure.value)
            for node in map(int, failure.node_positions):
                ranks.nodes.setdefault(node, score)
            for edge in map(int, failure.edge_positions):
                ranks.edges.setdefault(edge, score)
        return ranks


def is_ranked(answer: Answer) -> bool:
    return any(hasattr(answer, name) for name in RANKED)


def options_of(answer: Answer) -> dict[str, Any]:
    """All that was asked: the problem's options, and those of a ranking or a plan."""
    return {**answer.problem.options, **getattr(answer, "keywords", {})}


def recorded(answer: Answer) -> dict[str, Any]:
    """The JSON of an answer. Of a long ranking, the worst failures and how many were `listed`."""
    listed: dict[str, int] = {}
    for name in (*RANKED, "exposed"):
        if len(entries := getattr(answer, name, ())) > RECORDED_FAILURES:
            listed |= {"listed": len(entries)} if name in RANKED else {}
            answer = replace(answer, **{name: entries[:RECORDED_FAILURES]})  # type: ignore[type-var]
    record = answer.to_dict()
    for failure in record.get("failures", ()):
        failure.pop("cut_off", None)  # it may be most of the network, for every failure
    return dict(as_json(record | listed))
