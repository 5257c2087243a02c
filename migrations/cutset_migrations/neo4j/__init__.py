"""Constraints and indexes of the Neo4j store, by format version.

Neo4j commits each on its own, so every statement can be repeated after an interruption.
"""

VERSIONS: dict[int, dict[str, str]] = {
    1: {
        "cutset_store_id": "CONSTRAINT {} FOR (n:CutsetStore) REQUIRE n.id IS UNIQUE",
        "cutset_network_uid": "CONSTRAINT {} FOR (n:CutsetNetwork) REQUIRE n.uid IS UNIQUE",
        "cutset_network_name": "CONSTRAINT {} FOR (n:CutsetNetwork) REQUIRE n.name IS UNIQUE",
        "cutset_run_id": "CONSTRAINT {} FOR (n:CutsetRun) REQUIRE n.id IS UNIQUE",
        "cutset_run_job": "CONSTRAINT {} FOR (n:CutsetRun) REQUIRE n.job_digest IS UNIQUE",
        "cutset_node_position": "INDEX {} FOR (n:CutsetNode) ON (n.network, n.position)",
    },
}
LATEST = max(VERSIONS)


def statements(upto: int = LATEST) -> dict[str, str]:
    """The Cypher that creates each constraint and index of a version, by name."""
    return {
        name: "CREATE " + rule.format(f"{name} IF NOT EXISTS")
        for version in range(1, upto + 1)
        for name, rule in VERSIONS[version].items()
    }
