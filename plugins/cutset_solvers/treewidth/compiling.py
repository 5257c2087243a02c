"""Three kinds of kernel. None allocates, so none pays for counting references to its arrays."""

from typing import Any

import numpy as np

from cutset.kernels import kernel

# Python calls these.
entry = kernel(allocates=False)
# Only kernels may call these. They compile faster, having no Python wrapper.
inner = kernel(allocates=False, no_cpython_wrapper=True)
inlined = kernel(allocates=False, no_cpython_wrapper=True, inline=True)

# Numba compiles a kernel anew for each literal argument and each width of integer. These constants
# are no literals, and `+ 0` widens an index to 64 bits.
ZERO: Any = np.int64(0)
NO: Any = np.bool_(False)
YES: Any = np.bool_(True)
