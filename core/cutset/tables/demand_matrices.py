"""The demands of SNDlib and the trips of TNTP. They have a direction, so opposites are added."""

import html
import re
from collections.abc import Iterator
from decimal import Decimal

from cutset.tables.input_file import InputFile

Entries = Iterator[tuple[str, str, str, int]]  # source, target, amount, line

_AMOUNT = re.compile(r"\d{1,30}(\.\d*)?([eE][-+]?\d\d?)?|\.\d+", re.ASCII)


def matrix_rows(file: InputFile) -> list[tuple[str, str, str, str]] | None:
    """The rows of a demand table, or None if the file is in none of these formats."""
    if re.search(r"(?im)^[ \t]*<(NUMBER OF ZONES|TOTAL OD FLOW)>", file.head):
        entries = _trips(file)
    elif re.search(r"(?m)^[ \t]*(\?SNDlib|(NODES|DEMANDS)[ \t]*\([ \t]*$)", file.head):
        entries = _native_demands(file)
    elif file.head.lstrip().startswith("<") and re.search("sndlib|<networkStructure", file.head):
        entries = _xml_demands(file)
    else:
        return None
    totals: dict[tuple[str, str], tuple[Decimal, int]] = {}
    for source, target, amount, line in entries:
        if not _AMOUNT.fullmatch(amount):
            raise file.error(f"the demand is {amount[:40]!r}; give a number, zero or more", line)
        if Decimal(amount) and source != target:
            pair = min(source, target), max(source, target)
            total, first = totals.get(pair, (Decimal(), line))
            totals[pair] = total + Decimal(amount), first
    if not totals:
        raise file.error("it lists no demands or trips; name the file that does")
    return [(*pair, str(total), f"{file.name}, line {n}") for pair, (total, n) in totals.items()]


def _trips(file: InputFile) -> Entries:
    origin = ""
    for number, line in enumerate(file.text.split("\n"), 1):
        if heading := re.match(r"(?i)\s*Origin\s+0*(\d+)", line):
            origin, line = heading[1], line[heading.end() :]
        for entry in line.partition("~")[0].split(";") if origin else ():
            target, _, amount = map(str.strip, entry.partition(":"))
            if target:
                yield origin, target.lstrip("0") or "0", amount, number


def _native_demands(file: InputFile) -> Entries:
    inside = False
    for number, line in enumerate(file.text.split("\n"), 1):
        fields = re.findall(r"[^\s()]+", line.partition("#")[0])
        if inside and fields:
            if len(fields) < 5:
                raise file.error("expected 'id ( source target ) unit demand'; mend it", number)
            yield fields[1], fields[2], fields[4], number
        elif fields == ["DEMANDS"] or line.lstrip().startswith(")"):
            inside = ")" not in line
    if inside:
        raise file.error("the section DEMANDS is never closed; fetch the whole file")


def _xml_demands(file: InputFile) -> Entries:
    text = re.sub(r"(?s)<!--.*?(-->|\Z)", lambda found: "\n" * found[0].count("\n"), file.text)
    head, *demands = re.split(r"<demand(?=[\s>])", text)
    if demands and "</demands>" not in demands[-1]:
        raise file.error("<demands> is never closed; fetch the whole file")
    line = head.count("\n") + 1
    for demand in demands:
        parts = dict(re.findall(r"<(source|target|demandValue)>([^<]*)", demand))
        source, target, amount = (
            html.unescape(parts.get(tag, "")).strip() for tag in ("source", "target", "demandValue")
        )
        yield source, target, amount, line
        line += demand.count("\n")
