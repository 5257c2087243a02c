"""cutset's own tables, as the latest migration leaves them."""

from sqlalchemy import Column, Integer, MetaData, Table, Text

_metadata = MetaData()


def _table(name: str, numbers: str, texts: str, key: str = "") -> Table:
    return Table(
        f"cutset_{name}",
        _metadata,
        *(Column(each, Integer, primary_key=each == key) for each in numbers.split()),
        *(Column(each, Text) for each in texts.split()),
    )


lock = _table("lock", "id writes", "")
networks = _table("networks", "id nodes edges", "name fingerprint checksum created header")
nodes = _table("nodes", "network_id position line", "id attributes")
edges = _table("edges", "network_id position source target line", "id reverse_id attributes")
labels = _table("labels", "", "label network kind created result")
label_nodes = _table("label_nodes", "position rank damage", "label network kind node_id")
label_edges = _table(
    "label_edges", "position rank damage", "label network kind source target edge_id edge_table"
)
runs = _table(
    "runs",
    "id",
    "created network fingerprint label job_key job_digest version options result",
    "id",
)
ALL = tuple(_metadata.tables.values())
SINCE_FORMAT_2 = ("rank", "damage", "edge_table")
