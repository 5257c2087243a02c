"""Imported networks, as ``CutsetNode`` nodes and ``CUTSET_LINK`` relationships.

One transaction cannot hold a large network. So a copy is written in batches under a
``CutsetNetwork`` node with no name, which readers ignore, and one last transaction names it.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from neo4j import ManagedTransaction

from cutset import CutsetError
from cutset.stores import Packed
from cutset_adapters.neo4j.cypher import quoted
from cutset_adapters.neo4j.server import Server, T, TooLarge

BATCH = 10_000
ABANDONED_AFTER_MS = 10 * 60 * 1000
# The hint matters: planned while the store is still small, a scan would make loading quadratic.
_SEEK = "USING INDEX {0}:CutsetNode(network, position)"
_RANGE = (
    f"MATCH (n:CutsetNode) {_SEEK.format('n')} "
    "WHERE n.network = $uid AND $first <= n.position < $first + $size"
)
_ENDS = {"source": "n.position", "target": "m.position"}


def node_at(variable: str, position: str) -> str:
    return f"MATCH ({variable}:CutsetNode {{network: $uid, position: {position}}}) " + _SEEK.format(
        variable
    )


def shrinking(work: Callable[[int], T]) -> T:
    """Call `work` with a batch size, and with smaller ones while it takes too much memory."""
    size = BATCH
    while True:
        try:
            return work(size)
        except TooLarge:
            if size == 1:
                raise
            size = max(size // 4, 1)


def write(server: Server, uid: str, packed: Packed) -> None:
    start = "CREATE (:CutsetNetwork {uid: $uid, nodes: $nodes, touched: timestamp()})"
    server.write(lambda tx: tx.run(start, uid=uid, nodes=len(packed.nodes["id"])).consume())
    ends = f"{node_at('a', '$source[i]')} {node_at('b', '$target[i]')}"
    node = f"CREATE (:CutsetNode {{network: $uid, {_properties(packed.nodes)}}})"
    edge = f"{ends} CREATE (a)-[:CUTSET_LINK {{{_properties(packed.edges)}}}]->(b)"
    _write_rows(server, uid, node, packed.nodes)
    _write_rows(server, uid, edge, packed.edges)


def _properties(columns: Iterable[str]) -> str:
    details = [f"{name}: ${name}[i]" for name in columns if name not in _ENDS]
    return ", ".join(["position: $first + i", *details])


def _write_rows(server: Server, uid: str, create: str, columns: dict[str, list[Any]]) -> None:
    query = f"UNWIND range(0, $size - 1) AS i {create}"
    count, done = len(next(iter(columns.values()))), 0

    def write_the_rest(size: int) -> None:
        nonlocal done
        while done < count:
            batch = {name: column[done : done + size] for name, column in columns.items()}
            where = {"uid": uid, "first": done, "size": min(size, count - done)}
            server.write(partial(_write_batch, query=query, parameters=batch | where))
            done += size

    shrinking(write_the_rest)


def touch(tx: ManagedTransaction, uid: str) -> None:
    """Show that the import is alive, and hold off a sweep until this transaction ends."""
    query = "MATCH (h:CutsetNetwork {uid: $uid}) SET h.touched = timestamp() RETURN h.abandoned"
    if tx.run(query, uid=uid).value() != [None]:
        raise CutsetError("the import stalled for so long that it was swept away; run it again")


def read(tx: ManagedTransaction, uid: str, header: dict[str, Any], nodes: int, size: int) -> Packed:
    found = []
    for kind, expand in (("nodes", "WITH n, n AS x"), ("edges", "MATCH (n)-[x:CUTSET_LINK]->(m)")):
        names = header[kind]["columns"]
        cells = ", ".join(_ENDS.get(name) or f"x.{quoted(name)}" for name in names)
        # One record for many rows spares most of the driver's work.
        query = f"{_RANGE} {expand} RETURN collect([x.position, {cells}])"
        rows: list[list[Any]] = []
        for first in range(0, nodes, size):
            rows += tx.run(query, uid=uid, first=first, size=size).value()[0]
        rows.sort(key=lambda row: row[0])
        found.append({name: [row[at] for row in rows] for at, name in enumerate(names, 1)})
    return Packed(header, *found)


def abandon(tx: ManagedTransaction, uid: str) -> None:
    query = "MATCH (h:CutsetNetwork {uid: $uid}) SET h.abandoned = true REMOVE h.name"
    tx.run(query, uid=uid).consume()


def sweep(server: Server, failed: str | None = None) -> None:
    """Delete copies that were replaced, deleted or never finished, and the one that `failed`."""
    unwanted = (
        "h.name IS NULL AND (h.abandoned OR h.uid = $failed "
        f"OR h.touched < timestamp() - {ABANDONED_AFTER_MS})"
    )
    # The first SET takes the node's lock, so the second test sees an import that just ended.
    claim = (
        f"MATCH (h:CutsetNetwork) WHERE {unwanted} SET h.uid = h.uid "
        f"WITH h WHERE {unwanted} SET h.abandoned = true RETURN h.uid, h.nodes"
    )
    for uid, nodes in server.write(lambda tx: tx.run(claim, failed=failed).values()):
        shrinking(partial(_delete, server, uid, nodes))


def _delete(server: Server, uid: str, nodes: int, size: int) -> None:
    for doomed, delete in (
        ("MATCH (n)-[x]->() WITH x", "DELETE"),
        ("WITH n AS x", "DETACH DELETE"),
    ):
        query = f"{_RANGE} {doomed} LIMIT {5 * size} {delete} x RETURN count(*)"
        for first in range(0, nodes, size):
            work = partial(_delete_batch, query=query, uid=uid, first=first, size=size)
            while server.write(work) == 5 * size:
                pass
    last = "MATCH (h:CutsetNetwork {uid: $uid}) DELETE h RETURN count(*)"
    server.write(partial(_delete_batch, query=last, uid=uid))


def _write_batch(tx: ManagedTransaction, query: str, parameters: dict[str, Any]) -> None:
    touch(tx, parameters["uid"])
    tx.run(query, parameters).consume()


def _delete_batch(tx: ManagedTransaction, query: str, uid: str, **batch: int) -> int:
    # Two sweeps of one copy take turns, batch by batch.
    tx.run("MATCH (h:CutsetNetwork {uid: $uid}) SET h.abandoned = true", uid=uid).consume()
    return int(tx.run(query, batch, uid=uid).value()[0])
