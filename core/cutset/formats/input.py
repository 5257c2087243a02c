"""Chooses a reader for a file and runs it."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from cutset import registry
from cutset.clock import collector_paused
from cutset.errors import CutsetError, InputError
from cutset.formats.conversion import converted
from cutset.formats.foreign import refuse_foreign
from cutset.formats.node_tables import with_node_file
from cutset.formats.plugins import Reader
from cutset.network import Network
from cutset.network.as_read import as_read
from cutset.network.service import checked_open_links, checked_out_of_service
from cutset.network.union import united
from cutset.tables.encodings import is_encoding
from cutset.tables.input_file import Hints, InputFile, Location, load, load_model
from cutset.tables.numbers import mark_named
from cutset.tables.rows import delimiter_named
from cutset.tables.workbooks import is_workbook
from cutset.words import flag

_FALLBACK = "csv"
_TABLE_HINTS = ("from_column", "to_column", "header", "header_file", "sheet")
_MODEL_HINTS = ("snap", "split_lines", "storage", "model_root")
_HEEDED_HINTS = ("open_links", "out_of_service", "directed", *_MODEL_HINTS)


def read(
    path: Any,
    *,
    nodes: Location | None = None,
    edges: Location | Sequence[Location] | None = None,
    format: str | None = None,
    from_column: str | None = None,
    to_column: str | None = None,
    id_column: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    header_file: Location | None = None,
    sheet: str | None = None,
    open_links: str | None = None,
    directed: bool | None = None,
    undirected: bool = False,
    snap: float | None = None,
    split_lines: bool = False,
    storage: str | None = None,
    model_root: Location | None = None,
    out_of_service: str | Sequence[str] | Mapping[str, Any] | None = None,
) -> Network:
    """Read a network from a file, which may be compressed, or from standard input for ``"-"``.

    `path` may also be a model's folder, or any Python object that `solve` takes.
    A file's ids are text, as typed. The `notes` tell what was assumed, dropped or merged.

    Parameters
    ----------
    nodes
        A table with an id and attributes for each node.
    edges
        More tables of the same network. The edge attribute ``table`` then names each edge's file.
    format
        The name of a reader. By default the content decides, and then the extension.
    from_column, to_column, id_column
        The columns that hold ids, by name or by number from 1, if their names are unusual.
    encoding, delimiter, decimal, header, header_file, sheet
        Needed only where a file is ambiguous; the error then names the one to give.
    open_links
        ``"keep"`` or ``"drop"`` what is open, shut or out of service. Each format has a default.
    directed, undirected
        Whether ``u,v`` with ``v,u`` is one link, or two. By default the file tells.
    snap
        In a map of lines, how far apart two ends may lie and still be one node.
    split_lines
        In a map, whether a line that ends on another, within `snap`, splits it there.
    storage
        ``"keep"`` or ``"drop"`` tanks and batteries as sources. Each format has a default.
    model_root
        A folder around the model, from anywhere in which a script may include files.
    out_of_service
        Leave out the links and nodes with these values: ``"state=0,2"``, several such, or
        ``{"state": [0, 2]}``.

    Raises
    ------
    InputError
        If the file is missing, damaged, ambiguous or over a limit.
    """
    if encoding is not None and not is_encoding(encoding):
        raise InputError(f"--encoding {encoding!r} is unknown; try utf-8, utf-16 or cp1252")
    paths = [path, *([edges] if isinstance(edges, str | os.PathLike) else edges or ())]
    is_object = not isinstance(path, str | bytes | os.PathLike)
    if is_object and paths[1:]:
        raise InputError("--edges joins files; join Python objects before you pass them")
    if not is_object and [*paths, nodes].count("-") > 1:
        raise InputError("standard input can hold only one table; put the others in files")
    if directed and undirected:
        raise InputError("--directed and --undirected contradict; give only one")
    if snap is not None and not 0 <= snap < math.inf:
        raise InputError(f"--snap {snap} is no distance; give a number from 0 up")
    if storage not in (None, "keep", "drop"):
        raise InputError(f"--storage {storage!r} is unknown; give keep or drop")
    if model_root is not None and not is_object:
        _check_model_root(model_root, path)
    hints = Hints(
        encoding=encoding,
        delimiter=None if delimiter is None else delimiter_named(delimiter),
        decimal=None if decimal is None else mark_named(decimal),
        header=header,
        header_file=header_file,
        sheet=sheet,
        from_column=from_column,
        to_column=to_column,
        id_column=id_column,
        open_links=checked_open_links(open_links),
        directed=False if undirected else directed,
        snap=snap,
        split_lines=split_lines or None,
        storage=storage,
        model_root=model_root,
        out_of_service=checked_out_of_service(out_of_service) or None,
    )
    if is_object:
        file = InputFile(f"the {type(path).__name__}", b"", _hints=hints)
        network = converted(path, file)
        _note_idle_flags(file, _MODEL_HINTS, file.name)
        network = _noted(network, file)
    elif paths[1:]:
        network = _united(paths, format, hints)
    else:
        network = _one(load_model(path, hints), format)
    if nodes is not None:
        node_file = _fitted(load(nodes, hints))
        network = with_node_file(network, node_file)
        network = replace(network, notes=(*network.notes, *node_file.notes))
    return as_read(network, open_links, hints.out_of_service)


def _check_model_root(root: Location, path: Location) -> None:
    if not os.path.isdir(root):
        raise InputError(f"--model-root {root} is no folder; check the path")
    if not PurePath(os.path.realpath(path)).is_relative_to(os.path.realpath(root)):
        raise InputError(f"{path} lies outside --model-root {root}; name a folder that holds it")


def _one(file: InputFile, format: str | None) -> Network:
    return _noted(_parsed(_choose(file, format), file), file)


def _noted(network: Network, file: InputFile) -> Network:
    notes = dict.fromkeys([*file.notes, *network.notes])  # a table may be opened twice
    return replace(network, name=network.name or file.name, notes=tuple(notes))


def _united(paths: list[Location], format: str | None, hints: Hints) -> Network:
    if len({os.path.realpath(path) for path in paths}) < len(paths):
        raise InputError("a file is given twice, which would double its edges; give each once")
    stems = [PurePath(path).name.partition(".")[0] for path in paths]
    tables = stems if len(set(stems)) == len(stems) else [os.fspath(path) for path in paths]
    files = [load_model(path, hints) for path in paths]
    # The flags that name columns are for the tables that have such columns, if any does.
    named = [name for name in (hints.from_column, hints.to_column) if name and not name.isdigit()]
    lacking = [file for file in files if not all(_mentions(file, name) for name in named)]
    for file in lacking if len(lacking) < len(files) else ():
        file._hints = replace(hints, from_column=None, to_column=None)
    parts = [_one(files[0], format), *(_one(_fitted(file), None) for file in files[1:])]
    return united(dict(zip(tables, parts, strict=True)), " + ".join(part.name for part in parts))


def _mentions(file: InputFile, column: str) -> bool:
    word = rf"(?i)(?<!\w){re.escape(column)}(?!\w)"
    return is_workbook(file) or re.search(word, file.head) is not None


def _fitted(file: InputFile) -> InputFile:
    """A further table need not have the delimiter that was given for the first."""
    if file._hints.delimiter and file._hints.delimiter not in file.head:
        file._hints = replace(file._hints, delimiter=None)
    return file


def _choose(file: InputFile, format: str | None) -> Reader:
    readers: dict[str, Reader] = registry.installed().parts("readers")
    if file.is_folder:
        readers = {name: each for name, each in readers.items() if each.reads_folders}
        for name, reader in readers.items():
            if name == format or (format is None and _recognises(reader, file)):
                return reader
        raise InputError(f"{file.name} is a folder; name a file in it")
    if not file.data.strip():
        raise InputError(f"{file.name} is empty; it needs at least one node or edge")
    if format is not None:
        spelt = "." + format.lower().lstrip(".")
        names = [name for name, each in readers.items() if spelt in each.extensions]
        name = format if format in readers or not names else names[0]
    else:
        ranked = sorted(readers.values(), key=lambda each: file.extension not in each.extensions)
        name = ranked[0].name if ranked and file.extension in ranked[0].extensions else _FALLBACK
        name = next((each.name for each in ranked if _recognises(each, file)), name)
    # These two find a network in almost any text.
    if name == "adjacency" or (name == _FALLBACK and format is None):
        refuse_foreign(file)
    chosen: Reader = registry.installed().part("readers", name)
    return chosen


def _recognises(reader: Reader, file: InputFile) -> bool:
    try:
        return reader.recognises(file)
    except Exception as error:
        file.notes.append(
            f"the reader {reader.name!r} was skipped: {type(error).__name__}: {error}"
        )
        return False


@collector_paused()  # parsing makes millions of containers, and no cycles
def _parsed(reader: Reader, file: InputFile) -> Network:
    try:
        network = reader.read(file)
    except CutsetError:
        raise
    except MemoryError:
        raise file.error("it does not fit in memory; leave out unused attributes") from None
    except Exception as error:
        problem = f"the reader {reader.name!r} failed ({type(error).__name__}: {error})"
        raise file.error(f"{problem}; check the file, or give --format") from error
    hints = _HEEDED_HINTS + (_TABLE_HINTS if reader.name not in (_FALLBACK, "excel") else ())
    _note_idle_flags(file, hints, f"this {reader.name} file")
    return network


def _note_idle_flags(file: InputFile, hints: Sequence[str], what: str) -> None:
    idle = [name for name in hints if name not in file._heeded]
    if given := [flag(name) for name in idle if getattr(file._hints, name) is not None]:
        file.notes.append(f"{', '.join(given)} had no effect on {what}")
