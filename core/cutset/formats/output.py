"""Writes files whole or not at all."""

import csv
import io
import os
import re
import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from cutset.errors import CutsetError, InputError
from cutset.formats.plugins import Writer
from cutset.tables.input_file import Location

if TYPE_CHECKING:
    from cutset import Audit, Network, Plan, Ranking, Result, Risk

_HOLDS = {
    "render": "an answer",
    "render_curve": "a curve",
    "render_network": "a network",
    "render_ranking": "a ranking",
    "render_plan": "a plan",
    "render_risk": "a risk",
    "render_audit": "an audit",
}
_FORMULA = re.compile(r"\s*'*[-=+@]")
_NEGATIVE = re.compile(r"-\d+(\.\d+)?([eE][-+]?\d+)?")


def write(
    result: "Result | Ranking | Plan | Risk | Audit",
    path: Location,
    *,
    format: str | None = None,
    curve: "Sequence[Result] | None" = None,
    command: str | None = None,
) -> None:
    """Write an answer as .csv, .xlsx, .json, .graphml, .geojson or an .html report.

    The report also shows the `curve` (from `cutset.curve`) and the `command` behind the answer.
    A ranking, a plan, a risk or an audit can be written as .csv, .xlsx, .json or .html.
    """
    method = getattr(result, "_writer_method", "render")
    details = {"curve": curve} if method == "render" else {}
    _save(path, _writer(path, format, method), method, result, command=command, **details)


def write_curve(results: "Sequence[Result]", path: Location) -> None:
    """Write the results of `cutset.curve` as .csv or .json, or plot them as .svg or .html."""
    if not results:
        raise InputError("a curve needs at least one result")
    _save(path, _writer(path, None, "render_curve"), "render_curve", results)


def write_network(network: "Network", path: Location, *, format: str | None = None) -> None:
    """Write a network as .graphml or node-link .json, or as .csv if its edges tell it all."""
    _save(path, _writer(path, format, "render_network"), "render_network", network)


def write_table(path: Location, headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a CSV file in which no text can run as a spreadsheet formula."""
    check_place(path)
    replace_file(path, table_text(headers, rows))


def table_text(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """The content that `write_table` saves."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(_guarded, headers))
    writer.writerows(map(_guarded, row) for row in rows)
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text  # without the mark, Excel garbles UTF-8


def check_destination(path: Location, format: str | None = None, method: str = "render") -> None:
    """Raise now the `InputError` that `write` would raise for this path."""
    _writer(path, format, method)


def check_network(network: "Network", path: Location, format: str | None = None) -> None:
    """Raise now the `InputError` that `write` would raise for any answer on this network."""
    _writer(path, format, "render").check_network(network)


def _guarded(cell: Any) -> Any:
    if cell is None or isinstance(cell, int | float):
        return cell
    text = str(cell)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE.fullmatch(text) else text


def _writer(path: Location, format: str | None, method: str) -> Writer:
    from cutset.registry import installed

    able: dict[str, Writer] = {
        name: writer
        for name, writer in installed().parts("writers").items()
        if getattr(type(writer), method, None) not in (None, getattr(Writer, method))
    }
    if format is not None and format not in able:
        raise InputError.unknown("format", format, able)
    name = os.fspath(path)
    fitting = [each for each in able.values() if name.lower().endswith(tuple(each.extensions))]
    if format is None and not fitting:
        known = ", ".join(each.extensions[0] for each in able.values() if each.extensions)
        raise InputError(f"cannot write {_HOLDS[method]} as {name}; end the name in one of {known}")
    check_place(path)
    writer = fitting[0] if format is None else able[format]
    writer.check()
    return writer


def check_place(path: Location) -> None:
    name, target = os.fspath(path), os.path.realpath(path)
    folder = os.path.dirname(target)
    if os.path.isdir(target) or name.endswith(os.sep):
        raise InputError(f"{name} is a folder; name a file in it")
    if not os.path.isdir(folder):
        raise InputError(f"cannot write {name}: there is no folder {folder}; create it first")
    if not os.access(target if os.path.exists(target) else folder, os.W_OK):
        raise InputError(f"cannot write {name}: permission denied; choose another place")


def _save(path: Location, writer: Writer, method: str, *what: Any, **details: Any) -> None:
    try:
        content = getattr(writer, method)(*what, **details)
    except CutsetError:
        raise
    except Exception as error:
        problem = f"the writer {writer.name!r} failed ({type(error).__name__}: {error})"
        raise CutsetError(f"cannot write {os.fspath(path)}: {problem}") from error
    replace_file(path, content)


def replace_file(path: Location, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".cutset-{os.urandom(6).hex()}.part")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or device is not replaced
            with open(path, "wb") as stream:
                stream.write(data)
            return
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if os.path.exists(target):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise CutsetError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            os.remove(draft)
