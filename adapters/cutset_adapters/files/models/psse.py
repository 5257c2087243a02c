"""Reads a PSS/E RAW case of version 30 to 35."""

import re
from collections.abc import Callable, Iterator
from itertools import dropwhile
from typing import NamedTuple

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.draft import Attributes, decimal, is_number
from cutset_adapters.files.models.model import ModelDraft, positive, rated, unknown_version

# An apostrophe inside a name is doubled, or else stands before a letter.
_FIELD = re.compile(r"""\s*(?:'((?:[^']|''|'(?=[A-Za-z]))*+)'|"([^"]*)"|([^\s,/]*))\s*(,?)""")
_SECTION_END = re.compile(r"(?:0|'0')\s*(?:,\s*)?(?:/.*)?|0\s+end\b.*", re.IGNORECASE)
_NEXT_IS_TRANSFORMERS = re.compile(r"begin\w*\s+(of\s+)?transformer", re.IGNORECASE)
_ENDED = re.compile(
    r"end\s+(?:of\s+)?(bus(?! shunt)|load|fixed|generator|branch|transformer(?! imp| corr))\b",
    re.IGNORECASE,
)
_CHECK_VERSION = "check the version in the first line"
_SWING, _ISOLATED = 3, 4
_OPEN_WINDINGS = {0: "123", 1: "", 2: "2", 3: "3", 4: "1"}  # by a transformer's status
_SECTIONS = (
    "bus", "load", "fixed shunt", "generator", "branch", "switch", "transformer", "area",
    "two-terminal DC", "VSC DC", "impedance correction", "multi-terminal DC", "multi-section line",
    "zone", "transfer", "owner", "FACTS", "switched shunt", "GNE device", "induction machine",
    "substation",
)  # fmt: skip
_NOT_READ = _SECTIONS[-3:]


class Row(NamedTuple):
    """A line of the file. Fields count from 0, and any may be left out for its default."""

    file: InputFile
    line: int
    source: str
    fields: list[str]

    def text(self, field: int, default: str = "") -> str:
        return (self.fields[field] if field < len(self.fields) else "") or default

    def number(self, field: int, what: str, default: str = "") -> float:
        return float(decimal(self.file, self.text(field, default), what, self.line))

    def rating(self, field: int) -> float:
        return positive(self.number(field, "the rating", "0"))

    def bus(self, field: int, default: str = "") -> str:
        """A minus sign only marks the metered end."""
        return f"{abs(self.number(field, 'the bus number', default)):.15g}"


def read_psse(file: InputFile) -> Network:
    return _Case(file).read()


class _Case:
    def __init__(self, file: InputFile) -> None:
        self.file, self.model = file, ModelDraft(file, "MW")
        lines = dropwhile(lambda line: not line[1].strip(), enumerate(file.text.split("\n"), 1))
        self.lines = ((number, text) for number, text in lines if not text.startswith("@!"))
        self.version = self._version()
        self.swing_buses: set[str] = set()

    def read(self) -> Network:
        readers: dict[str, Callable[[Row], None]] = {
            "bus": self._bus,
            "load": self._load,
            "generator": self._generator,
            "branch": self._branch,
            "switch": self._switch,
            "transformer": self._transformer,
            "two-terminal DC": self._dc_line,
            "VSC DC": self._vsc_line,
            "multi-terminal DC": self._dc_grid,
            "FACTS": self._facts,
        }
        sections, inside = self._sections(), False
        for row in self._rows():
            if not sections or row.fields[0].upper() == "Q":
                return self.model.network()
            if not self.model.positions and self.version >= 34 and not row.fields[0].isdigit():
                continue  # system-wide data, which only some files of version 34 have
            inside = not _SECTION_END.fullmatch(row.source)
            if not inside and self.model.positions:
                self._end_section(sections, row)
            elif inside and sections[0] in _NOT_READ:
                self.file.notes.append(f"left out the {sections[0]} data and all after it")
                return self.model.network()
            elif inside and sections[0] in readers:
                readers[sections[0]](row)
        if "transformer" in sections or (inside and "FACTS" in sections):
            raise self.file.error(f"it ends within the {sections[0]} data; fetch the whole file")
        if "FACTS" in sections:
            self.file.notes.append(f"the file ends without Q, before the {sections[0]} data")
        return self.model.network()

    def _version(self) -> int:
        head, _, _ = self._next(), self._next(), self._next()  # two lines of title follow
        if head.number(0, "the change code", "0"):
            raise self.file.error(
                "it holds changes to another case; save the whole case", head.line
            )
        remark = re.search(r"PSS\S*E[- ]*(\d\d)|RAW(\d\d)", head.source, re.IGNORECASE)
        stated = head.text(2) or (remark and (remark[1] or remark[2]))
        if not stated:
            self.file.notes.append("the file states no version: read as 30, the last without one")
            return 30
        if stated.partition(".")[0] not in map(str, range(30, 36)):
            raise unknown_version(self.file, f"PSS/E RAW version {stated}", "versions 30 to 35")
        return int(stated[:2])

    def _sections(self) -> list[str]:
        sections = [each for each in _SECTIONS if each != "switch" or self.version >= 34]
        if self.version == 30:
            sections = sections[: sections.index("switched shunt")]
            sections.remove("fixed shunt")
            sections.insert(sections.index("impedance correction"), "switched shunt")
        return sections

    def _end_section(self, sections: list[str], row: Row) -> None:
        """Most writers name the sections in comments, which is a check on the layout."""
        section, said = sections.pop(0), _ENDED.search(row.source)
        if said and not section.startswith(said[1].lower()):
            problem = f"version {self.version} has the {section} data here; {_CHECK_VERSION}"
            raise self.file.error(problem, row.line)
        if sections[:1] == ["switch"] and _NEXT_IS_TRANSFORMERS.search(row.source):
            del sections[0]

    def _rows(self) -> Iterator[Row]:
        rows = (self._split(number, text) for number, text in self.lines)
        return (row for row in rows if row.fields)

    def _next(self) -> Row:
        """The next line of a record that has several."""
        for number, text in self.lines:
            return self._split(number, text)
        raise self.file.error("it ends within a record; fetch the whole file")

    def _split(self, number: int, text: str) -> Row:
        """Commas or blanks separate fields, and a slash starts a comment."""
        fields = []
        for found in _FIELD.finditer(text):
            if not found[0].strip():
                break
            field = found[1].replace("''", "'") if found[1] else found[2] or found[3] or ""
            fields.append(field.strip())
        return Row(self.file, number, text.strip(), fields)

    def _known_bus(self, row: Row) -> str:
        if (bus := row.bus(0)) not in self.model.positions:
            raise self.file.error(f"there is no bus {bus}; add it, or mend the line", row.line)
        return bus

    def _join(
        self, kind: str, key: str, row: Row, buses: list[str], live: float, data: Attributes
    ) -> None:
        ends = dict(zip("12", buses, strict=True))
        self.model.add_element(kind, key, ends, data, row.line, open_at=() if live else ends)

    def _bus(self, row: Row) -> None:
        code = row.number(3, "the bus type", "1")
        if code not in (1, 2, _SWING, _ISOLATED):
            problem = f"{row.text(3)[:40]!r} is no bus type; {_CHECK_VERSION}"
            raise self.file.error(problem, row.line)
        if code == _SWING:
            self.swing_buses.add(row.bus(0))
        data = {"kind": "bus", "name": row.text(1) or None, "base_kv": row.text(2) or None}
        self.model.add_node(row.bus(0), data | {"in_service": code != _ISOLATED}, row.line)

    def _load(self, row: Row) -> None:
        if row.number(2, "the status", "1"):
            power = sum(row.number(field, "the load", "0") for field in (5, 7, 9))
            self.model.add_load(self._known_bus(row), power)
            if self.version >= 34 and row.text(16) == "1":
                self.model.add_feed(
                    row.bus(0), "distributed generator", row.number(14, "DGENP", "0")
                )

    def _generator(self, row: Row) -> None:
        status = 15 if self.version == 35 else 14
        self.model.add_generator(
            self._known_bus(row),
            in_service=self._status(row, status, 1) > 0,
            limit=row.number(status + 2, "the greatest output", "9999"),
            is_slack=row.bus(0) in self.swing_buses,
        )

    def _status(self, row: Row, field: int, most: int) -> int:
        """A value out of range betrays the layout of another version."""
        status = row.number(field, "the status", "1")
        if status not in range(most + 1):
            problem = f"{row.text(field)[:40]!r} is no status; {_CHECK_VERSION}"
            raise self.file.error(problem, row.line)
        return int(status)

    def _branch(self, row: Row) -> None:
        """Version 34 put a name before the ratings, but some writers keep to the other layout."""
        named = self.version >= 34
        if row.text(6):
            quoted = re.findall(r"""['"]([^'"]*)['"]""", row.source)[1:]
            named = not is_number(row.text(6)) or row.text(6) in map(str.strip, quoted)
        name, rate, status = (row.text(6), 7, 23) if named else ("", 6, 13)
        data = {"name": name or None, **rated(row.rating(rate))}
        data["rate_a"] = "inf" if data["capacity"] is None else row.text(rate)
        self._circuit("line", row, data, self._status(row, status, 1))

    def _switch(self, row: Row) -> None:
        data = {"name": row.text(20) or None, **rated(row.rating(4))}
        self._circuit("switch", row, data, self._status(row, 16, 2))

    def _circuit(self, kind: str, row: Row, data: Attributes, status: int) -> None:
        buses = [row.bus(0), row.bus(1)]
        self._join(kind, f"{'-'.join(buses)} {row.text(2, '1')}", row, buses, status, data)

    def _transformer(self, row: Row) -> None:
        ends = {"1": row.bus(0), "2": row.bus(1), "3": row.bus(2, "0")}
        if ends["3"] == "0":
            del ends["3"]
        self._next()  # its impedances
        ratings = {side: self._next().rating(3) for side in ends}
        self.model.add_element(
            "transformer" if len(ends) == 2 else "three-winding transformer",
            f"{'-'.join(ends.values())} {row.text(3, '1')}",
            ends,
            {"name": row.text(10) or None, **rated(ratings["1"])},
            row.line,
            open_at=_OPEN_WINDINGS[self._status(row, 11, 4)],
            ratings=ratings if len(ends) == 3 else None,
        )

    def _dc_line(self, row: Row) -> None:
        """It runs from its rectifier to its inverter, and has a schedule but no rating."""
        buses, live = [self._next().bus(0), self._next().bus(0)], row.number(1, "the mode", "0")
        self._join("DC line", row.text(0), row, buses, live, {"one_way": True})

    def _vsc_line(self, row: Row) -> None:
        converters = self._next(), self._next()
        live = all(each.number(1, "the mode", "1") for each in (row, *converters))
        data = rated(min(each.rating(8) for each in converters))
        self._join("VSC line", row.text(0), row, [each.bus(0) for each in converters], live, data)

    def _dc_grid(self, row: Row) -> None:
        name, live = row.text(0), row.number(4, "the mode", "0")
        counts = (min(row.number(field, "the count"), len(self.file.text)) for field in (1, 2, 3))
        _, buses, links = ([self._next() for _ in range(int(max(n, 0)))] for n in counts)
        for bus in buses:
            node = f"{name} dc{bus.bus(0)}"
            self.model.add_node(node, {"kind": "bus", "in_service": bool(live)}, bus.line)
            if (outer := bus.bus(1, "0")) != "0":
                self._join("converter", f"{node} {outer}", bus, [outer, node], live, {})
        for link in links:
            key = f"{name} {link.bus(0)}-{link.bus(1)} {link.text(2, '1')}"
            ends = [f"{name} dc{link.bus(end)}" for end in (0, 1)]
            self._join("DC line", key, link, ends, live, {})

    def _facts(self, row: Row) -> None:
        if row.bus(2, "0") != "0":  # in series, unlike a STATCOM
            live, data = row.number(3, "the mode", "1"), rated(row.rating(12))
            self._join("FACTS device", row.text(0), row, [row.bus(1), row.bus(2)], live, data)
