"""The failures of one problem: all that add one element to a set, and the worst of any size.

Here a set is a tuple of elements: node `v` is `v`, and edge `e` is ``graph.n + e``. Its score is
the objective, signed so that lower is more damage.
"""
