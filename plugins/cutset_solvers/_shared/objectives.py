"""The objectives as integers, which kernels can compare."""

PAIRS, LARGEST, COMPONENTS, SUPPLY = range(4)

_CODES = {"pairs": PAIRS, "largest": LARGEST, "components": COMPONENTS, "supply": SUPPLY}


def objective_code(name: str) -> int:
    """Fails on an objective with no code, which a kernel would take for one that it knows."""
    if name not in _CODES:
        raise NotImplementedError(f"no kernel counts the objective {name!r}")
    return _CODES[name]
