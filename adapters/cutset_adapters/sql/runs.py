"""The history of runs."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, select
from sqlalchemy.exc import IntegrityError

from cutset.stores import RunRecord
from cutset_adapters.sql.tables import runs

_KEYS_PER_QUERY = 500


def add(connection: Connection, run: RunRecord) -> int:
    row = {name: value for name, value in asdict(run).items() if name not in ("id", "key")}
    row |= {"options": json.dumps(run.options), "result": json.dumps(run.result)}
    row |= {"job_key": run.key, "job_digest": None if run.key is None else run.digest(run.key)}
    try:
        with connection.begin_nested():
            added: Any = connection.execute(runs.insert(), row).inserted_primary_key
            return int(added[0])
    except IntegrityError:
        if run.key is None:
            raise
    first = select(runs.c.id).filter_by(job_digest=row["job_digest"])
    return int(connection.execute(first).scalar_one())


def find(
    connection: Connection,
    network: str | None,
    keys: Iterable[str] | None,
    ids: Iterable[int] | None,
    limit: int | None,
) -> list[RunRecord]:
    query = runs.select().order_by(runs.c.id.desc()).limit(limit)
    if network is not None:
        query = query.filter_by(network=network)
    if ids is not None:
        query = query.where(runs.c.id.in_(list(ids)))
    queries = [query]
    if keys is not None:
        digests = list(map(RunRecord.digest, set(keys)))
        queries = [
            query.where(runs.c.job_digest.in_(digests[start : start + _KEYS_PER_QUERY]))
            for start in range(0, len(digests), _KEYS_PER_QUERY)
        ]
    found = [_record(row._asdict()) for each in queries for row in connection.execute(each)]
    return sorted(found, key=lambda run: -run.id)[:limit]


def _record(row: dict[str, Any]) -> RunRecord:
    del row["job_digest"]
    row |= {name: json.loads(row[name]) for name in ("options", "result")}
    return RunRecord(key=row.pop("job_key"), **row)
