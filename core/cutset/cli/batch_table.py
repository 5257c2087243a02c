"""The results of a batch as a table, on the terminal or in a file."""

import json
from pathlib import Path
from typing import Any

from cutset.cli.summary import listed
from cutset.cli.terminal import print_table
from cutset.errors import InputError

_SHOWN = ("source", "budget", "status", "value", "bound", "cost", "solver", "seed")
_WRITTEN = (*_SHOWN, "baseline", "graph_class", "seconds", "nodes", "edges", "error")


def print_rows(rows: list[dict[str, Any]]) -> None:
    def cells(row: dict[str, Any]) -> list[Any]:
        edges = (f"{edge['source']} -- {edge['target']}" for edge in row.get("edges", ()))
        names = [*row.get("nodes", ()), *edges]
        return [*map(row.get, _SHOWN), listed(names, 4)]

    print_table([*map(str.capitalize, _SHOWN), "Remove"], map(cells, rows))


def check_table_destination(path: str) -> None:
    from cutset.formats.output import check_destination

    if Path(path).suffix.lower() not in (".csv", ".json"):
        raise InputError(f"--output {path}: a batch is written as .csv or .json")
    check_destination(path)


def write_rows(rows: list[dict[str, Any]], path: str) -> None:
    from cutset.formats.output import replace_file, write_table

    if Path(path).suffix.lower() == ".json":
        replace_file(path, json.dumps({"results": rows}))
    else:
        write_table(path, _WRITTEN, ([_cell(row.get(key)) for key in _WRITTEN] for row in rows))


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
