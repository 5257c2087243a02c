"""Reads the matrices of a MATPOWER case. The file is a program, and none of it is run."""

import re
from collections import Counter
from typing import NamedTuple

from cutset import Network
from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import Draft, decimal, is_number

_ISOLATED = 4
_BLOCK_COMMENT = re.compile(r"(?ms)^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z)")
_COMMENT = re.compile(r"('[^'\n]*')|[%#][^\n]*")
_CHANGE = re.compile(r"(?m)^[ \t]*\w+\.(bus|gen|branch|dcline|switch)[ \t]*\([^=\n]*=")
_MATRIX = re.compile(r"(?m)^[ \t]*\w+\.(\w+)[ \t]*=\s*\[\s*[^]\s]")
# Further tables with these words in their names may hold nodes, links or sources.
_STRUCTURAL = re.compile("(?:bus|branch|line|conv|xfmr|storage|gen|pst|sssc|switch|link)(?!cost)")


class Links(NamedTuple):
    """A table of links. Each column has the name that a case may declare, and its usual place."""

    names: tuple[str, ...]
    prefix: str  # of the edges' ids
    ends: dict[str, int]
    switches: dict[str, int]  # the link is open if any of these is 0


_DC_BUSES = ("busdc", "dcbus")
_BRANCHES = Links(("branch",), "", {"f_bus": 1, "t_bus": 2}, {"br_status": 11})
# Beyond the first two, the tables are those of PowerModels and PowerModelsACDC.
_LINKS = (
    _BRANCHES,
    Links(("dcline",), "dc", {"f_bus": 1, "t_bus": 2}, {"br_status": 3}),
    Links(("switch",), "switch", {"f_bus": 1, "t_bus": 2}, {"state": 5, "status": 7}),
    Links(("convdc", "dcconv"), "convdc", {"busdc_i": 1, "busac_i": 2}, {"status": 22}),
    Links(("branchdc", "dcbranch"), "branchdc", {"fbusdc": 1, "tbusdc": 2}, {"status": 9}),
)
_READ = {"bus", "gen", *_DC_BUSES, *(name for table in _LINKS for name in table.names)}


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

    def bus(self, column: int, *, dc: bool = False) -> str:
        """DC buses are numbered apart from the others."""
        return "dc" * dc + f"{self.number(column, 'the bus number'):.15g}"


def read_matpower(file: InputFile) -> Network:
    text = file.text.replace("\N{NO-BREAK SPACE}", " ")
    code = _BLOCK_COMMENT.sub(lambda block: "\n" * block[0].count("\n"), text)
    code = _COMMENT.sub(lambda found: found[1] or "", code)
    buses = _matrix(file, code, "bus")
    draft = Draft(file)
    isolated = _add_buses(draft, buses, _bus_names(code))
    for row in (row for name in _DC_BUSES for row in _matrix(file, code, name)):
        draft.add_node(row.bus(1, dc=True), {"is_source": False, "load": 0.0}, row.line)
    for table in _LINKS:
        for name in table.names:
            _add_links(draft, table, _matrix(file, code, name), _declared(text, name), isolated)
    if not buses or not draft.edge_count:
        raise file.error("it needs the matrices mpc.bus and mpc.branch; is it a MATPOWER case?")
    _add_generators(draft, _matrix(file, code, "gen"), isolated)
    if unread := sorted(filter(_STRUCTURAL.search, set(_MATRIX.findall(code)) - _READ)):
        file.notes.append(f"did not read {', '.join(f'mpc.{name}' for name in unread)}")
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


def _add_generators(draft: Draft, rows: list[Row], isolated: set[str]) -> None:
    unused: Counter[str] = Counter()
    for row in rows:
        bus = row.bus(1)
        if bus not in draft.positions:
            raise draft.file.error(f"there is no bus {bus} for this generator; mend it", row.line)
        most = "".join(row.fields[8:9])  # may be Inf, or a formula
        if row.number(8, "the status") <= 0 or bus in isolated:
            unused["out of service"] += 1
        elif is_number(most) and float(most) <= 0:
            unused["that can give no real power (Pmax 0)"] += 1
        else:
            draft.describe(bus, {"is_source": True})
    draft.file.notes += [f"left out {counted(n, 'generator')} {why}" for why, n in unused.items()]


def _add_links(
    draft: Draft, table: Links, rows: list[Row], declared: dict[str, int], isolated: set[str]
) -> None:
    ends = [(declared.get(name, at), "dc" in name) for name, at in table.ends.items()]
    switches = [declared.get(name, at) for name, at in table.switches.items()]
    for number, row in enumerate(rows, 1):
        tail, head = (row.bus(column, dc=dc) for column, dc in ends)
        is_open = any(row.number(column, "the status") <= 0 for column in switches)
        is_open |= tail in isolated or head in isolated
        data = {"rate_a": row.fields[5]} if table is _BRANCHES else None
        draft.add_edge(tail, head, data, row.line, id=f"{table.prefix}{number}", is_open=is_open)


def _declared(text: str, name: str) -> dict[str, int]:
    """The columns that a ``%column_names%`` comment gives the matrix below it."""
    found = re.search(rf"%column_names%(.*)\n\s*\w+\.{name}[ \t]*=", text)
    return {word: at for at, word in enumerate(found[1].lower().split(), 1)} if found else {}


def _matrix(file: InputFile, code: str, name: str) -> list[Row]:
    if name not in code:  # most are absent, and the search below is slow
        return []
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
