"""Which processors compiled code runs on."""

from functools import cache

from numba.core import config
from numba.core.registry import cpu_target

# x86-64-v3, which nearly every x86 server since 2015 has. Elsewhere the baseline is portable.
_COMMON_X86 = "+avx,+avx2,+bmi,+bmi2,+cmov,+fma,+lzcnt,+movbe,+popcnt,+sse4.2"

Processor = tuple[str, str, str]  # LLVM's names for the system, the model and its features


@cache
def processors() -> list[Processor]:
    """What this process compiles for, and then the portable kind if it can run that too."""
    own: Processor = cpu_target.target_context.codegen().magic_tuple()
    system, _, features = own
    common = _COMMON_X86 if system.startswith("x86_64") else ""
    runs = set(common.split(",")) - {""} <= set(features.split(","))
    return [own, (system, "generic", common)] if runs else [own]


def portable_environment() -> dict[str, str]:
    """The variables that make a new process compile portably, unless the user chose a model."""
    if config.CPU_NAME is not None or len(processors()) == 1:
        return {}
    _, model, features = processors()[-1]
    return {"NUMBA_CPU_NAME": model, "NUMBA_CPU_FEATURES": features}
