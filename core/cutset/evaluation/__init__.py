"""The core's own count of any set's value. It shares no code with a solver."""

from cutset.evaluation.remains import Remains
from cutset.evaluation.rules import broken_rule

__all__ = ["Remains", "broken_rule"]
