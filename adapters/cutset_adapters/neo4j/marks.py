"""Labels in the graph: a real label on nodes, and a property on relationships.

Whatever cutset marks as ``L`` also gets the property ``cutset:L``, which lists the sets that it
belongs to. Only what has that property is ever unmarked. A ``CutsetLabel`` node holds the result.
"""

import json
from collections.abc import Callable, Sequence

from neo4j import ManagedTransaction

from cutset import InputError
from cutset.stores import Label, Scope
from cutset_adapters.neo4j.cypher import MARKER, OUR_LABELS, any_of, quoted


class Changed(Exception):
    """The network is no longer the one that was solved. Raised to roll the transaction back."""


def check(tx: ManagedTransaction, name: str) -> None:
    """Refuse a name that the user's own data already uses."""
    label, marker = quoted(name), quoted(MARKER + name)
    if name in OUR_LABELS or name.startswith(MARKER):
        raise InputError(f"cutset keeps the name {name!r} for itself; choose another --label")
    uses = {"a label on nodes": f"MATCH (x:{label}) WHERE"}
    if name in tx.run("CALL db.propertyKeys()").value():
        uses["a property of relationships"] = f"MATCH ()-[x]->() WHERE x.{label} IS NOT NULL AND"
    for use, match in uses.items():
        if tx.run(f"{match} x.{marker} IS NULL RETURN 1 LIMIT 1").value():
            raise InputError(
                f"{name!r} is already {use}, and cutset did not put it there; "
                "choose another --label"
            )


def read(tx: ManagedTransaction, scope: Scope | None) -> list[Label]:
    found = tx.run(
        "MATCH (l:CutsetLabel) WHERE $scope IS NULL OR [l.kind, l.network] = $scope "
        "RETURN l.name, l.kind, l.network, l.result, l.created ORDER BY l.network, l.name",
        scope=scope and list(scope),
    )
    return [
        Label(name, Scope(kind, network), json.loads(result), created)
        for name, kind, network, result, created in found
    ]


def clear(tx: ManagedTransaction, which: Callable[[str, Scope], bool]) -> None:
    """Remove each set whose name and scope `which` picks."""
    query = "MATCH (l:CutsetLabel) RETURN elementId(l), l.name, l.kind, l.network, l.types"
    for record, name, kind, network, types in tx.run(query).values():
        if not which(name, Scope(kind, network)):
            continue
        label, marker = quoted(name), quoted(MARKER + name)
        removals = {f"(x:{label})": f"x:{label}"}
        if types:
            removals[f"()-[x{any_of(types)}]->()"] = f"x.{label}"
        for pattern, mark in removals.items():
            tx.run(
                f"MATCH {pattern} WHERE $owner IN x.{marker} "
                f"SET x.{marker} = [each IN x.{marker} WHERE each <> $owner] "
                f"WITH x WHERE size(x.{marker}) = 0 REMOVE {mark}, x.{marker}",
                owner=_owner(Scope(kind, network)),
            ).consume()
        tx.run("MATCH (l:CutsetLabel) WHERE elementId(l) = $id DELETE l", id=record).consume()


def write(
    tx: ManagedTransaction, label: Label, nodes: Sequence[str], relationships: Sequence[str]
) -> None:
    """Mark these elements, whose ids were read in this same transaction."""
    name, marker = quoted(label.name), quoted(MARKER + label.name)
    types: list[str] = []
    for ids, pattern, unmarked, mark, kind in (
        (nodes, "(x)", f"NOT x:{name}", f"x:{name}", "null"),
        (relationships, "()-[x]->()", f"x.{name} IS NULL", f"x.{name} = true", "type(x)"),
    ):
        [(marked, types)] = tx.run(
            f"UNWIND $ids AS id MATCH {pattern} WHERE elementId(x) = id "
            f"AND ({unmarked} OR x.{marker} IS NOT NULL) "
            f"SET {mark}, x.{marker} = coalesce(x.{marker}, []) + $owner "
            f"RETURN count(x), collect(DISTINCT {kind})",
            ids=list(ids),
            owner=_owner(label.scope),
        ).values()
        if marked != len(ids):
            raise Changed
    about = {"name": label.name, "created": label.created, "result": json.dumps(label.result)}
    record = about | label.scope._asdict() | {"types": types}
    tx.run("CREATE (l:CutsetLabel) SET l = $record", record=record).consume()


def _owner(scope: Scope) -> str:
    return f"{scope.kind}: {scope.network}"
