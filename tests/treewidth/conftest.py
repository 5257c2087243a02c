from tests.unreduced import without_reductions  # noqa: F401
