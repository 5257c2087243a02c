"""The flags that say how to read a file. Each is a keyword of `cutset.read`."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from cutset.cli.groups import Flags


def _option(metavar: str | None, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


@dataclass(frozen=True)
class FileFlags(Flags):
    nodes: Annotated[
        str | None, _option("FILE", "Table of nodes: an id and attributes in each row.")
    ] = None
    format: Annotated[
        str | None, _option("NAME", "The file's format, if its content does not tell.")
    ] = None
    from_column: Annotated[str | None, _option("NAME", "Column with one end of each edge.")] = None
    to_column: Annotated[str | None, _option("NAME", "Column with the other end.")] = None
    id_column: Annotated[str | None, _option("NAME", "Column with each node's id.")] = None
    encoding: Annotated[str | None, _option("NAME", "Text encoding, such as cp1250.")] = None
    delimiter: Annotated[
        str | None, _option("CHAR", "What separates columns: a character, tab or space.")
    ] = None
    decimal: Annotated[str | None, _option("MARK", "The decimal mark: point or comma.")] = None
    header: Annotated[
        bool | None,
        _option(None, "Whether the edge table starts with column names.", "--header/--no-header"),
    ] = None
    header_file: Annotated[
        str | None, _option("FILE", "The edge table's column names, kept in their own file.")
    ] = None
    sheet: Annotated[str | None, _option("NAME", "The workbook's sheet of edges.")] = None
