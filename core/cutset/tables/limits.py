"""Limits on input, set well above real use so that a runaway file is refused quickly."""

MAX_BYTES = 2**30
MAX_NODES = 10_000_000  # that a file declares without listing them
MAX_DEPTH = 100
MAX_FILES = 10_000  # that one model opens
MAX_COLUMNS = 2_000
MAX_CELLS = 100_000_000

_FREE_BYTES = 32 * 2**20
_MAX_RATIO = 200


def inflation_limit(packed: int) -> int:
    """How many bytes an archive of this size may unpack to."""
    return min(MAX_BYTES, max(_FREE_BYTES, _MAX_RATIO * packed))
