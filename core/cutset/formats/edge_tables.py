"""Tables with a row for each edge."""

from typing import Any

from cutset.formats.ids import look_alikes, numbered
from cutset.formats.node_tables import with_node_sheet
from cutset.network import Network, Origin, column_names
from cutset.tables import headers, workbooks
from cutset.tables.input_file import InputFile
from cutset.tables.numbers import with_points
from cutset.tables.pairs import read_pairs

_EDGE_IDS = ("id", "edge_id", "link_id", "line_id", "pipe_id", "branch_id")


def edge_network(file: InputFile) -> Network:
    sheets = workbooks.read_sheets(file) if workbooks.is_workbook(file) else None
    table, end_names, sources, targets, others = read_pairs(file, sheets)
    if not sources:
        raise headers.no_rows(table, "edge")
    (_, kind, space), (_, _, other_space) = map(column_names.neo4j_field, end_names)
    if space != other_space:
        sources = [f"{space}:{node}" for node in sources]
        targets = [f"{other_space}:{node}" for node in targets]
        table.notes.append(f"the ends are in two id spaces, so ids read like {sources[0]!r}")
    edge_ids = _take_edge_ids(others)
    with_points(table, others, file._hints.decimal)
    ids, tails, heads = numbered(sources, targets)
    table.notes += look_alikes(ids)
    network = Network.from_arrays(
        ids,
        tails,
        heads,
        edge_data=headers.attributes(others),
        edge_ids=edge_ids,
        directed=True if kind == "START_ID" else _stated_directions(others),
        name=file.name,
        notes=table.notes,
        edge_origin=Origin(table.place, table.rows),
    )
    return network if sheets is None else with_node_sheet(network, file, sheets)


def _take_edge_ids(others: dict[str, list[str]]) -> list[str] | None:
    """Ids that repeat or are missing cannot name an edge, and stay a plain attribute."""
    names = list(others)
    for position in (column_names.find(names, name) for name in _EDGE_IDS):
        if position is not None:
            column = others[names[position]]
            if all(column) and len(set(column)) == len(column):
                return others.pop(names[position])
    return None


def _stated_directions(others: dict[str, list[str]]) -> Any:
    """Gephi's tables say of each edge whether it is directed."""
    column = others.get("Type") or others.get("type")
    if not column or not {kind.lower() for kind in set(column)} <= {"directed", "undirected"}:
        return None
    return [kind.lower() == "directed" for kind in column]
