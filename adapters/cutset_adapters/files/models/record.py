"""A row of a model's table, whose cells may be text from a file or values from Python."""

import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from cutset import InputError
from cutset.formats import InputFile
from cutset_adapters.files.draft import is_number

_FLAGS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}


class Record(NamedTuple):
    """The row `key` of `table`. `cells` lacks those that are blank."""

    file: InputFile
    table: str
    key: str
    cells: dict[str, Any]

    def error(self, problem: str) -> InputError:
        return self.file.error(f"{self.table} {self.key[:40]!r} {problem}")

    def number(self, column: str, default: float = 0.0) -> float:
        cell = self.cells.get(column, default)
        if isinstance(cell, float):
            return cell
        text = str(cell).strip()
        if not is_number(text) and text.lower().lstrip("+-") != "inf":
            raise self.error(f"has {text[:40]!r} for {column}; give a number with a decimal point")
        return float(text)

    def flag(self, column: str, default: bool = True) -> bool:
        text = str(self.cells.get(column, default)).strip()
        if text.lower() not in _FLAGS:
            raise self.error(f"has {text[:40]!r} for {column}; give true or false")
        return _FLAGS[text.lower()]

    def node(self, column: str, known: Container[str], prefix: str = "") -> str:
        if column not in self.cells:
            raise self.error(f"has no {column}; fill it in")
        node = prefix + as_id(self.cells[column])
        if node not in known:
            raise self.error(f"has {node[:40]!r} for {column}, which is not in the model; mend it")
        return node

    def attributes(self, *without: str) -> dict[str, Any]:
        return {
            name: cell
            for name, cell in self.cells.items()
            if name not in without and isinstance(cell, str | int | float)
        }


def records(
    file: InputFile,
    table: str,
    columns: Sequence[Any],
    index: Iterable[Any],
    rows: Iterable[Iterable[Any]],
) -> Iterator[Record]:
    names = list(map(str, columns))
    for key, row in zip(index, rows, strict=False):
        yield record(file, table, key, dict(zip(names, row, strict=False)))


def record(file: InputFile, table: str, key: Any, cells: Mapping[str, Any]) -> Record:
    filled = {
        name: cell
        for name, cell in cells.items()
        if (not math.isnan(cell) if isinstance(cell, float) else cell is not None)
        and not (isinstance(cell, str) and not cell)
    }
    return Record(file, table, as_id(key), filled)


def frame_records(file: InputFile, table: str, frame: Any) -> Iterator[Record]:
    """The rows of a pandas DataFrame."""
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return records(file, table, frame.columns, frame.index.tolist(), rows)


def as_id(cell: Any) -> str:
    """pandas turns whole numbers into floats as soon as a column has a blank."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
