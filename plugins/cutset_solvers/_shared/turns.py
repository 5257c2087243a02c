"""What a solver can tell of the others that run beside it."""

from cutset import Run


def has_help(run: Run, own_name: str) -> bool:
    """Whether the best set is another solver's."""
    best = run.best
    return best is not None and best.solver not in ("", own_name)
