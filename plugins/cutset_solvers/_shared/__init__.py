"""What the built-in solvers share. It is no public API, and an edit here recompiles every kernel.

``kernels``         three kinds of kernel, and constants that keep each to one signature
``records``         NumPy records, through which kernels change scalars and rows in place
``random_numbers``  a generator that lives in such a record, and the Metropolis rule
``objectives``      the objectives as integers, for kernels
``limits``          the budgets as a vector, and what each element uses of them as a matrix
``removals``        how many removals a budget stands for
``turns``           whether another solver has found the best set
``elements``        nodes and links in one range, and the pieces that their removal leaves
``min_cut``         the lightest side of a cut when removal has a price

The first, the third and the last two import Numba, so a solver imports them only when it solves.
"""
