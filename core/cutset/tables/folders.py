"""The folder of a model in several files. Nothing outside it is opened."""

import os
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath


@dataclass
class Folder:
    """Where a model lies, and how much of it has been read, since the limits hold in total."""

    root: Path
    bytes_read: int = 0
    files_read: int = 0

    def find(self, start: str, name: str) -> str | None:
        """The path of `name` from the folder `start`, as Windows would find it.

        None if it is no plain file, or lies outside the root once links are followed.
        """
        wanted, path = PureWindowsPath(name), Path(start)
        if wanted.anchor or "\0" in name:
            return None
        for part in wanted.parts:
            if not os.path.lexists(path / part):
                alike = (each for each in listed(path) if each.casefold() == part.casefold())
                part = next(alike, part)
            path /= part
            if not Path(os.path.realpath(path)).is_relative_to(self.root):
                return None
        return str(path) if os.path.isfile(path) else None


def listed(folder: str | Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except OSError:
        return []
