"""Reads the matrices of a MATPOWER case. The file is a program, and none of it is run."""

import re
from collections import Counter
from typing import NamedTuple

from cutset import Network
from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import Draft, decimal

_ISOLATED = 4
_BLOCK_COMMENT = re.compile(r"(?ms)^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z)")
_COMMENT = re.compile(r"('[^'\n]*')|[%#][^\n]*")
_CHANGE = re.compile(r"(?m)^[ \t]*\w+\.(bus|gen|branch)[ \t]*\([^=\n]*=")


class Row(NamedTuple):
    file: InputFile
    line: int
    fields: list[str]

    def number(self, column: int, what: str) -> float:
        """The value in a column, counted from 1 as MATPOWER's manual does."""
        if len(self.fields) < column:
            raise self.file.error(
                f"the row ends before {what} (column {column}); mend it", self.line
            )
        return float(decimal(self.file, self.fields[column - 1], what, self.line))

    def bus(self, column: int) -> str:
        return f"{self.number(column, 'the bus number'):.15g}"


def read_matpower(file: InputFile) -> Network:
    text = file.text.replace("\N{NO-BREAK SPACE}", " ")
    code = _BLOCK_COMMENT.sub(lambda block: "\n" * block[0].count("\n"), text)
    code = _COMMENT.sub(lambda found: found[1] or "", code)
    buses, branches = _matrix(file, code, "bus"), _matrix(file, code, "branch")
    if not buses or not branches:
        raise file.error("it needs the matrices mpc.bus and mpc.branch; is it a MATPOWER case?")
    draft = Draft(file)
    isolated = _add_buses(draft, buses, _bus_names(code))
    idle: Counter[str] = Counter()
    for row in _matrix(file, code, "gen"):
        bus = row.bus(1)
        if bus not in draft.positions:
            raise file.error(f"there is no bus {bus} for this generator; mend it", row.line)
        if row.number(8, "the status") > 0 and bus not in isolated:
            draft.describe(bus, {"is_source": True})
        else:
            idle["generator"] += 1
    lines = (("", branches, 11), ("dc", _matrix(file, code, "dcline"), 3))
    for prefix, rows, status in lines:
        for number, row in enumerate(rows, 1):
            ends = row.bus(1), row.bus(2)
            if row.number(status, "the status") > 0 and isolated.isdisjoint(ends):
                data = None if prefix else {"rate_a": row.fields[5]}
                draft.add_edge(*ends, data, row.line, id=f"{prefix}{number}")
            else:
                idle["line"] += 1
    file.notes += [f"left out {counted(n, what)} out of service" for what, n in idle.items()]
    if changed := sorted(set(_CHANGE.findall(code))):
        file.notes.append(
            f"did not run the code that changes {', '.join(changed)}: values as listed"
        )
    return draft.finish(strict=True)


def _add_buses(draft: Draft, rows: list[Row], names: list[str]) -> set[str]:
    """Returns the buses that are out of service."""
    negative = 0
    for position, row in enumerate(rows):
        load = row.number(3, "the load")
        negative += load < 0
        name = names[position] if len(names) == len(rows) else None
        data = {"is_source": False, "load": max(0.0, load), "name": name}
        draft.add_node(row.bus(1), data, row.line)
    if negative:
        draft.file.notes.append(f"took {counted(negative, 'negative load')} as 0")
    return {row.bus(1) for row in rows if row.number(2, "the bus type") == _ISOLATED}


def _matrix(file: InputFile, code: str, name: str) -> list[Row]:
    found = list(re.finditer(rf"(?m)(?:^|;)[ \t]*(?:\w+\.)?{name}[ \t]*=\s*\[([^]=]*)(]?)", code))
    if not found:
        return []
    line = code.count("\n", 0, found[-1].start(1)) + 1
    if not found[-1][2]:
        raise file.error(f"the matrix {name} is never closed; fetch the whole file", line)
    rows, carried = [], ""
    for number, text in enumerate(found[-1][1].split("\n"), line):
        text, continued, _ = (carried + text).partition("...")
        carried = text + " " if continued else ""
        for part in () if continued else text.split(";"):
            if fields := part.replace(",", " ").split():
                rows.append(Row(file, number, fields))
    return rows


def _bus_names(code: str) -> list[str]:
    cell = re.search(r"\.bus_name\s*=\s*\{([^}]*)", code)
    names = re.findall(r"'((?:[^'\n]|'')*)'", cell[1]) if cell else []
    return [name.replace("''", "'").strip() for name in names]
