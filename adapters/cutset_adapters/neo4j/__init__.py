"""Neo4j 5.7 and later, through the official driver."""

import re
import sys
from typing import Any

import cutset
from cutset.stores import Connector, Store


class Neo4jConnector(Connector):
    name = "neo4j"
    summary = "Neo4j (neo4j:// or bolt://, each also with +s or +ssc, or a driver)"
    takes_database = True

    def accepts(self, target: object) -> bool:
        if isinstance(target, str):
            return bool(re.match(r"(neo4j|bolt)(\+s|\+ssc)?://", target))
        neo4j = sys.modules.get("neo4j")  # whoever holds a driver has imported it
        return neo4j is not None and isinstance(target, neo4j.Driver)

    def connect(self, target: Any, database: str | None) -> Store:
        from cutset_adapters.neo4j.server import Server
        from cutset_adapters.neo4j.store import Neo4jStore

        return Neo4jStore(Server(target, database))


@cutset.hookimpl
def register_stores() -> list[Connector]:
    return [Neo4jConnector()]
