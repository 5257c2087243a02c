"""Tables with a row for each edge, and columns for readers that give them their own meaning."""

import re

from cutset.formats.node_tables import with_node_sheet
from cutset.network import DistinctIds, Network, Origin, column_names
from cutset.network.numbering import Numbering, look_alikes
from cutset.tables import headers, workbooks
from cutset.tables.input_file import InputFile
from cutset.tables.numbers import with_points
from cutset.tables.pairs import read_pairs

_KONECT = re.compile(r"\s*%[ \t]*(sym|asym|bip)\b[ \t,]*(\w*)")
_SNAP_ARCS = re.compile(r"\s*# Directed graph\b")


def read_edge_table(file: InputFile) -> Network:
    """For readers: the network in delimited text or a workbook, with a row for each edge.

    It heeds the flags for tables, and raises `InputError` naming the row of any fault.
    """
    sheets = workbooks.read_sheets(file) if workbooks.is_workbook(file) else None
    table, end_names, sources, targets, others = read_pairs(file, sheets)
    if not sources:
        raise headers.no_rows(table, "edge")
    (_, kind, space), (_, _, other_space) = map(column_names.neo4j_field, end_names)
    directed = True if kind == "START_ID" or _SNAP_ARCS.match(file.head) else None
    if konect := _KONECT.match(file.head):
        if konect[2] == "dynamic":
            raise file.error(
                "this KONECT file logs edges as they come and go; list those that stay"
            )
        # Both sides of a two-sided network count from 1.
        space, other_space = ("left", "right") if konect[1] == "bip" else ("", "")
        directed = True if konect[1] == "asym" else None
        table.notes.append(f"read as a KONECT list of the kind {konect[1]!r}")
    if space != other_space:
        sources = [f"{space}:{node}" for node in sources]
        targets = [f"{other_space}:{node}" for node in targets]
        table.notes.append(f"the ends are in two id spaces, so ids read like {sources[0]!r}")
    edge_ids = _take_edge_ids(others, table.notes)
    with_points(table, others, file._hints.decimal)
    vars(file).pop("text", None)  # a cached copy of the whole file, and memory peaks below
    numbering = Numbering()
    numbering.add_pairs(sources, targets)
    sources.clear()  # two million short strings take more memory than all the rest
    targets.clear()
    ids, ends = numbering.numbered()
    table.notes += look_alikes(ids)
    network = file.network(
        DistinctIds(ids),
        ends[0::2],
        ends[1::2],
        edge_data=headers.attributes(others),
        edge_ids=edge_ids,
        directed=directed,
        notes=table.notes,
        edge_origin=Origin(table.place, table.rows),
    )
    return network if sheets is None else with_node_sheet(network, file, sheets)


def _take_edge_ids(others: dict[str, list[str]], notes: list[str]) -> list[str] | None:
    """Ids that repeat or are missing cannot name an edge, and stay a plain attribute."""
    for name in column_names.usual_edge_ids(list(others)):
        if all(others[name]) and len(set(others[name])) == len(others[name]):
            notes.append(column_names.columns_note("edge ids", name))
            return others.pop(name)
    return None


def read_columns(file: InputFile, known: str) -> dict[str, list[str]]:
    """The columns of delimited text, however it was saved, with decimal points in its numbers.

    The header is the first row with a name that matches the pattern `known`, else the first row.
    """
    table = headers.text_table(file, lambda row: any(re.fullmatch(known, c.strip()) for c in row))
    names = headers.distinct_names(table, table.names or table.pop_first_row())
    columns = dict(zip(names, table.columns, strict=True))
    others = {name: columns[name] for name in names[1:] if not re.fullmatch(known, name)}
    with_points(table, others, file._hints.decimal)
    file.notes += table.notes
    return columns


def find_ends(file: InputFile, columns: column_names.Columns) -> tuple[str, str, bool] | None:
    """The two columns of ends and whether the user named them; None if no pair has usual names."""
    given = file._hints.from_column, file._hints.to_column
    file._heeded |= {"from_column", "to_column"}
    if not any(given) and column_names.usual_ends(list(columns)) is None:
        return None
    ends = column_names.end_columns(list(columns), *given, where=file.name, values=columns)
    return *ends, any(given)
