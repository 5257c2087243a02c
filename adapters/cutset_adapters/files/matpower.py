"""Reads the matrices of a MATPOWER case. The file is a program, and none of it is run."""

import math
import re
from typing import NamedTuple

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.draft import decimal, is_number
from cutset_adapters.files.models.model import ModelDraft, rated

_REFERENCE, _ISOLATED = 3, 4
_BLOCK_COMMENT = re.compile(r"(?ms)^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z)")
_COMMENT = re.compile(r"('[^'\n]*')|[%#][^\n]*")
_CHANGE = re.compile(r"(?m)^[ \t]*\w+\.(bus|gen|branch|dcline|switch)[ \t]*\([^=\n]*=")
# MATPOWER's feeders list their loads in kW, and then divide them.
_IN_KW = re.compile(r"\.bus\(\s*:\s*,[^=\n]*\b(PD|3)\b[^=\n]*=[^;\n]*/\s*(1e\+?0*3|1000)\s*;")
_MATRIX = re.compile(r"(?m)^[ \t]*\w+\.(\w+)[ \t]*=\s*\[\s*[^]\s]")
# Further tables with these words in their names may hold nodes, links or sources.
_STRUCTURAL = re.compile("(?:bus|branch|line|conv|xfmr|storage|gen|pst|sssc|switch|link)(?!cost)")


class Links(NamedTuple):
    """A table of links. Each column has the name that a case may declare, and its usual place."""

    names: tuple[str, ...]
    prefix: str  # of the edges' ids
    ends: dict[str, int]
    switches: dict[str, int]  # the link is open if any of these is 0
    limits: dict[str, int]  # a rating for both directions, or the least and the most flow


_DC_BUSES = ("busdc", "dcbus")
_ENDS = {"f_bus": 1, "t_bus": 2}
_BRANCHES = Links(("branch",), "", _ENDS, {"br_status": 11}, {"rate_a": 6})
# A converter's limits are those of the power that it takes from the AC side, which is its head.
_CONVERTERS = Links(
    ("convdc", "dcconv"),
    "convdc",
    {"busdc_i": 1, "busac_i": 2},
    {"status": 22},
    {"pacmin": 32, "pacmax": 31},
)
# Beyond the first two, the tables are those of PowerModels and PowerModelsACDC.
_LINKS = (
    _BRANCHES,
    Links(("dcline",), "dc", _ENDS, {"br_status": 3}, {"pmin": 10, "pmax": 11}),
    Links(("switch",), "switch", _ENDS, {"state": 5, "status": 7}, {"thermal_rating": 6}),
    _CONVERTERS,
    Links(
        ("branchdc", "dcbranch"),
        "branchdc",
        {"fbusdc": 1, "tbusdc": 2},
        {"status": 9},
        {"ratea": 6},
    ),
)
_READ = {"bus", "gen", "storage", *_DC_BUSES, *(name for table in _LINKS for name in table.names)}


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

    def limit(self, model: ModelDraft, column: int | None, none: float = math.inf) -> float:
        """A limit, from MW into the model's unit. `none` if it is absent, infinite or a formula."""
        text = self.fields[column - 1] if column and column <= len(self.fields) else "inf"
        if is_number(text):
            return float(text) * (1000 if model.unit == "kW" else 1)
        if text.lower().lstrip("+-") != "inf":
            model.remark("took {} that cutset cannot work out as no limit", "rating")
        return none

    def bus(self, column: int, *, dc: bool = False) -> str:
        """DC buses are numbered apart from the others."""
        return "dc" * dc + f"{self.number(column, 'the bus number'):.15g}"


def read_matpower(file: InputFile) -> Network:
    text = file.text.replace("\N{NO-BREAK SPACE}", " ")
    code = _BLOCK_COMMENT.sub(lambda block: "\n" * block[0].count("\n"), text)
    code = _COMMENT.sub(lambda found: found[1] or "", code)
    buses = _matrix(file, code, "bus")
    model = ModelDraft(file, "kW" if _IN_KW.search(code) else "MW")
    _add_buses(model, buses, _bus_names(code))
    isolated = _of_type(buses, _ISOLATED)
    for row in (row for name in _DC_BUSES for row in _matrix(file, code, name)):
        model.add_node(row.bus(1, dc=True), None, row.line)
    for table in _LINKS:
        for name in table.names:
            _add_links(model, table, _matrix(file, code, name), _declared(text, name), isolated)
    if not buses or not model.edge_count:
        raise file.error("it needs the matrices mpc.bus and mpc.branch; is it a MATPOWER case?")
    # A case without costs is made for power flow.
    slacks = set() if "gencost" in code else _of_type(buses, _REFERENCE)
    _add_generators(model, _matrix(file, code, "gen"), isolated, slacks)
    _add_storage(model, _matrix(file, code, "storage"))
    if unread := sorted(filter(_STRUCTURAL.search, set(_MATRIX.findall(code)) - _READ)):
        file.notes.append(f"did not read {', '.join(f'mpc.{name}' for name in unread)}")
    if changed := sorted(set(_CHANGE.findall(code))):
        file.notes.append(
            f"did not run the code that changes {', '.join(changed)}: values as listed"
        )
    return model.network(keep_zero_loads=True)


def _add_buses(model: ModelDraft, rows: list[Row], names: list[str]) -> None:
    for position, row in enumerate(rows):
        bus, name = row.bus(1), names[position] if len(names) == len(rows) else None
        model.add_node(bus, {"name": name}, row.line)
        model.add_load(bus, row.number(3, "the load"))


def _of_type(buses: list[Row], code: int) -> set[str]:
    return {row.bus(1) for row in buses if row.number(2, "the bus type") == code}


def _add_generators(
    model: ModelDraft, rows: list[Row], isolated: set[str], slacks: set[str]
) -> None:
    for row in rows:
        bus = _known_bus(model, row, "generator")
        in_service = row.number(8, "the status") > 0 and bus not in isolated
        limit = row.limit(model, 9)
        if in_service and limit == 0 and row.limit(model, 10, none=0) < 0:
            model.remark("left out {}, listed among the generators", "dispatchable load")
        else:
            model.add_generator(bus, in_service=in_service, limit=limit, is_slack=bus in slacks)


def _add_storage(model: ModelDraft, rows: list[Row]) -> None:
    """The table of PowerModels, whose seventh column is the discharge rating."""
    for row in rows:
        if len(row.fields) < 17:
            model.remark("left out {} of mpc.storage in an unknown layout", "row")
        elif row.number(17, "the status") > 0:
            bus, limit = _known_bus(model, row, "storage unit"), row.limit(model, 7)
            model.add_storage(bus, "storage unit", limit, default="drop")


def _known_bus(model: ModelDraft, row: Row, kind: str) -> str:
    if (bus := row.bus(1)) not in model.positions:
        raise model.file.error(f"there is no bus {bus} for this {kind}; mend it", row.line)
    return bus


def _add_links(
    model: ModelDraft, table: Links, rows: list[Row], declared: dict[str, int], isolated: set[str]
) -> None:
    ends = [(declared.get(name, at), "dc" in name) for name, at in table.ends.items()]
    switches = [declared.get(name, at) for name, at in table.switches.items()]
    limits = [declared.get(name) if declared else at for name, at in table.limits.items()]
    for number, row in enumerate(rows, 1):
        tail, head = (row.bus(column, dc=dc) for column, dc in ends)
        is_open = any(row.number(column, "the status") <= 0 for column in switches)
        is_open |= tail in isolated or head in isolated
        forward, backward = _flow_limits(model, row, limits)
        data = rated(backward, forward) if table is _CONVERTERS else rated(forward, backward)
        if table is _BRANCHES:
            data["rate_a"] = row.fields[5] if forward < math.inf else "inf"
            if forward == math.inf:
                model.remark("took the rate_a of 0 on {} as inf: no limit", "line")
        data["open_tie"] = is_open or None
        model.add_edge(tail, head, data, row.line, id=f"{table.prefix}{number}", is_open=is_open)


def _flow_limits(model: ModelDraft, row: Row, columns: list[int | None]) -> tuple[float, float]:
    """The most that a link carries forward, and back."""
    if len(columns) == 1:
        rating = row.limit(model, columns[0]) or math.inf
        if rating < 0:
            raise model.file.error("the rating is negative; give 0 for no limit", row.line)
        return rating, rating
    least, most = columns
    return row.limit(model, most), -row.limit(model, least, none=-math.inf)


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
