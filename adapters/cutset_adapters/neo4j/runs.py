"""The history of runs, as ``CutsetRun`` nodes."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from neo4j import ManagedTransaction

from cutset.stores import RunRecord


def add(tx: ManagedTransaction, run: RunRecord) -> int:
    """The caller holds the store's lock."""
    digest = None if run.key is None else RunRecord.digest(run.key)
    first = tx.run("MATCH (r:CutsetRun {job_digest: $digest}) RETURN r.id", digest=digest).value()
    if first:
        return int(first[0])
    record = asdict(run) | {"options": json.dumps(run.options), "result": json.dumps(run.result)}
    record |= {"job_key": record.pop("key"), "job_digest": digest}
    del record["id"]
    added = tx.run(
        "MATCH (s:CutsetStore) WITH s ORDER BY s.runs DESC LIMIT 1 SET s.runs = s.runs + 1 "
        "CREATE (r:CutsetRun {id: s.runs}) SET r += $record RETURN r.id",
        record=record,
    )
    return int(added.value()[0])


def find(
    tx: ManagedTransaction,
    network: str | None,
    keys: Iterable[str] | None,
    ids: Iterable[int] | None,
    limit: int | None,
) -> list[RunRecord]:
    wanted: dict[str, list[Any] | None] = {
        "network": None if network is None else [network],
        "job_digest": None if keys is None else list(map(RunRecord.digest, keys)),
        "id": None if ids is None else list(ids),
    }
    tests = [f"r.{name} IN ${name}" for name, values in wanted.items() if values is not None]
    query = (
        f"MATCH (r:CutsetRun) WHERE {' AND '.join(tests) or 'r.id IS NOT NULL'} "
        f"WITH r ORDER BY r.id DESC {'' if limit is None else f'LIMIT {limit:d}'} "
        "RETURN r {.id, .created, .network, .fingerprint, .label, key: r.job_key, .version, "
        ".options, .result}"
    )
    return [
        RunRecord(**row | {name: json.loads(row[name]) for name in ("options", "result")})
        for row in tx.run(query, wanted).value()
    ]
