"""Constraints and indexes of the Neo4j store by format version, and changes to its data.

Neo4j commits each on its own, so every statement can be repeated after an interruption.
"""

from typing import Any

VERSIONS: dict[int, dict[str, str]] = {
    1: {
        "cutset_store_id": "CONSTRAINT {} FOR (n:CutsetStore) REQUIRE n.id IS UNIQUE",
        "cutset_network_uid": "CONSTRAINT {} FOR (n:CutsetNetwork) REQUIRE n.uid IS UNIQUE",
        "cutset_network_name": "CONSTRAINT {} FOR (n:CutsetNetwork) REQUIRE n.name IS UNIQUE",
        "cutset_run_id": "CONSTRAINT {} FOR (n:CutsetRun) REQUIRE n.id IS UNIQUE",
        "cutset_run_job": "CONSTRAINT {} FOR (n:CutsetRun) REQUIRE n.job_digest IS UNIQUE",
        "cutset_node_position": "INDEX {} FOR (n:CutsetNode) ON (n.network, n.position)",
    },
    2: {},  # ranks are plain properties
}
LATEST = max(VERSIONS)


def drop_stale_markers(tx: Any) -> None:
    """To format 2. Format 1 left ``cutset:L`` on a node whose label ``L`` was removed by hand.

    A label that such a node has now is the user's own, and stays.
    """
    for key in tx.run("CALL db.propertyKeys()").value():
        if key.startswith("cutset:") and "\\" not in key:
            marker = "x.`" + key.replace("`", "``") + "`"
            tx.run(
                "OPTIONAL MATCH (l:CutsetLabel {name: $name}) "
                "WITH collect(l.kind + ': ' + l.network) AS sets "
                f"MATCH (x) WHERE {marker} IS NOT NULL "
                f"WITH x, [each IN {marker} WHERE each IN sets AND $name IN labels(x)] AS kept "
                f"SET {marker} = CASE WHEN size(kept) > 0 THEN kept END",
                name=key.removeprefix("cutset:"),
            ).consume()


def statements(upto: int = LATEST) -> dict[str, str]:
    """The Cypher that creates each constraint and index of a version, by name."""
    return {
        name: "CREATE " + rule.format(f"{name} IF NOT EXISTS")
        for version in range(1, upto + 1)
        for name, rule in VERSIONS[version].items()
    }
