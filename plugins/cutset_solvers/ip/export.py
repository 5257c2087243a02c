"""Writes the complete model as an MPS or LP file."""

import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import highspy

from cutset import CutsetError, InputError, Problem
from cutset_solvers.ip.estimates import MOST_ENTRIES, size_of
from cutset_solvers.ip.formulations import Formulation
from cutset_solvers.ip.highs import load
from cutset_solvers.ip.removals import Removals

_UNROUNDED = 2**62


def export_model(problem: Problem, path: Path) -> None:
    """Nothing is fixed or rounded, and the objective is in the user's units and direction."""
    if path.suffix.lower() not in (".mps", ".lp"):
        raise InputError(f"{path}: --export-model needs a name that ends in .mps or .lp")
    if (size := size_of(problem)).entries > MOST_ENTRIES:
        raise InputError(f"this problem cannot be exported: {size.too_large}")
    removals = Removals(problem, reduce=False)
    formulation = Formulation(problem, removals, _UNROUNDED)
    cost = formulation.cost * (problem.sign * float(problem.value_unit))
    highs = load(formulation.builder.model(cost))
    if problem.sign < 0:
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    names = _names(problem, removals)
    for column in range(len(cost)):
        highs.passColName(column, names[column] if column < len(names) else f"y{column}")
    try:
        _write(highs, Path(os.path.realpath(path)), path.suffix.lower())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another path") from None


def _names(problem: Problem, removals: Removals) -> list[str]:
    """The position keeps names distinct, and the ids make them readable."""
    network = problem.network
    names = [f"node{v}_{network.ids[v]}" for v in removals.nodes.tolist()]
    for e in removals.edges.tolist():
        names.append(f"link{e}_" + "_".join(map(str, network.edge_name(e))))
    return [re.sub(r"[^A-Za-z0-9_]", "_", name)[:64] for name in names]


def _write(highs: Any, path: Path, suffix: str) -> None:
    with tempfile.TemporaryDirectory(prefix=".cutset-", dir=path.parent) as folder:
        draft = Path(folder, "model" + suffix)
        failed = highs.writeModel(str(draft)) == highspy.HighsStatus.kError
        if failed or not _is_whole(draft):
            raise CutsetError(f"could not write all of {path}; check that the disk has room")
        if path.is_file():
            shutil.copymode(path, draft)
        os.replace(draft, path)


def _is_whole(draft: Path) -> bool:
    """HiGHS does not notice a failed write, so look for the closing keyword."""
    with draft.open("rb") as file:
        file.seek(max(draft.stat().st_size - 16, 0))
        return file.read().lower().split()[-1:] in ([b"end"], [b"endata"])
