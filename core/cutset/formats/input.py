"""Chooses a reader for a file and runs it."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from cutset.errors import CutsetError, InputError
from cutset.formats.plugins import Reader
from cutset.tables.encodings import is_encoding
from cutset.tables.input_file import Hints, InputFile, Location, load, load_model
from cutset.words import flag

if TYPE_CHECKING:
    from cutset.network import Network

_FALLBACK = "csv"
_TABLE_HINTS = ("from_column", "to_column", "header", "header_file", "sheet")
_HEEDED_HINTS = ("open_links", "directed", "snap")


def read(
    path: Location,
    *,
    nodes: Location | None = None,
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
) -> "Network":
    """Read a network from a file, which may be compressed, or from standard input for ``"-"``.

    Ids are text, as typed. The network's `notes` tell what was assumed, dropped or merged.

    Parameters
    ----------
    nodes
        A table with an id and attributes for each node.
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

    Raises
    ------
    InputError
        If the file is missing, damaged, ambiguous or over a limit.
    """
    from cutset.formats.node_tables import with_node_file
    from cutset.network.as_read import as_read
    from cutset.network.service import checked_open_links
    from cutset.tables.numbers import mark_named
    from cutset.tables.rows import delimiter_named

    if encoding is not None and not is_encoding(encoding):
        raise InputError(f"--encoding {encoding!r} is unknown; try utf-8, utf-16 or cp1252")
    if path == nodes == "-":
        raise InputError("standard input can hold the edges or the nodes; put the other in a file")
    if directed and undirected:
        raise InputError("--directed and --undirected contradict; give only one")
    if snap is not None and not 0 <= snap < math.inf:
        raise InputError(f"--snap {snap} is no distance; give a number from 0 up")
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
    )
    file = load_model(path, hints)
    network = _parsed(_choose(file, format), file)
    notes = file.notes
    if nodes is not None:
        node_file = load(nodes, hints)
        if hints.delimiter and hints.delimiter not in node_file.head:
            node_file._hints = replace(hints, delimiter=None)
        network = with_node_file(network, node_file)
        notes += node_file.notes
    network = replace(network, name=network.name or file.name, notes=(*notes, *network.notes))
    return as_read(network, open_links)


def read_edge_table(file: InputFile) -> "Network":
    """For readers: the network in delimited text or a workbook, with a row for each edge."""
    from cutset.formats.edge_tables import edge_network

    return edge_network(file)


def _choose(file: InputFile, format: str | None) -> Reader:
    from cutset.registry import installed

    readers: dict[str, Reader] = installed().parts("readers")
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
        format = format if format in readers or not names else names[0]
    else:
        ranked = sorted(readers.values(), key=lambda each: file.extension not in each.extensions)
        for reader in ranked:
            if _recognises(reader, file):
                return reader
        format = ranked[0].name if ranked and file.extension in ranked[0].extensions else _FALLBACK
    chosen: Reader = installed().part("readers", format)
    return chosen


def _recognises(reader: Reader, file: InputFile) -> bool:
    try:
        return reader.recognises(file)
    except Exception as error:
        file.notes.append(
            f"the reader {reader.name!r} was skipped: {type(error).__name__}: {error}"
        )
        return False


def _parsed(reader: Reader, file: InputFile) -> "Network":
    try:
        network = reader.read(file)
    except CutsetError:
        raise
    except MemoryError:
        raise file.error("it does not fit in memory; leave out unused attributes") from None
    except Exception as error:
        problem = f"the reader {reader.name!r} failed ({type(error).__name__}: {error})"
        raise file.error(f"{problem}; check the file, or give --format") from error
    idle = [name for name in _HEEDED_HINTS if name not in file._heeded]
    idle += _TABLE_HINTS if reader.name not in (_FALLBACK, "excel") else ()
    if given := [flag(name) for name in idle if getattr(file._hints, name) is not None]:
        file.notes.append(f"{', '.join(given)} had no effect on this {reader.name} file")
    return network
