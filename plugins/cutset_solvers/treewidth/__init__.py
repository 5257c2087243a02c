"""Proofs on networks that are nearly trees, by dynamic programming on a branch decomposition.

Links are joined into ever larger parts of the graph. Each part has a table of the ways to treat it,
as seen from the few nodes that it shares with the rest. A pass builds all tables and minimises
``value + price * cost``, which bounds the optimum; a few more passes close the gap. Where the
tables outgrow the effort allowed, a beam gives a set and a relaxation gives a bound.

Terms
-----
link     all parallel edges between two nodes
part     a set of links: one, or the join of two smaller parts
scope    the nodes that a part shares with the rest; the *width* is the size of the largest
slot     a scope node's bit, so that a set of them is an integer
block    scope nodes that are connected within the part
pattern  which scope nodes are removed, and the blocks of the others
state    a partial solution with some pattern: its value, its cost and the *size* of each block
rival    a state that might replace another in any solution, and so show it to be needless
beam     a limit on the states in a table; a pass under one is *narrow*
effort   elementary operations, counted so that a pass can give up

Files
-----
rounds                    exact, narrow and relaxed passes, with growing effort; start here
price_search, cap_search  which passes to run: for objectives that add up, and for `largest`
passes                    runs one, and reports to the core
model, rules              the problem in arrays, and the settings of a pass
relaxation                a narrower graph whose optimum is a bound
decomposition, plan       the tree of parts, and its steps and slots
refinement                the search for a better tree
engine, tables            a pass, and its memory
leaves                    the table of one link
patterns, states          the two halves of a join
objectives, connectivity  what each objective and a connected shape add to a join
dominance, rivals, screen
                          dropping needless states
beam                      dropping unpromising ones
"""

from cutset import Problem, Run, Solver, Verdict, hookimpl
from cutset_solvers._shared.removals import is_few, removal_count

# A rough estimate, which only has to rank this solver among the others.
_SECONDS_PER_ELEMENT, _LEAST_SECONDS, _GROWTH_WITH_WIDTH = 2e-5, 1e-3, 1.5
_NARROW, _NARROW_SHARE = 5, 0.3  # up to this width, `pairs` takes this share for each element
_WIDE = 14  # beyond this, large pieces have so many sizes that each more node doubles the work
# Up to so many links leave pieces of so many sizes that beyond this width, each node is fourfold.
_FEW_LINKS, _WIDE_FOR_LINKS = 16, 6


class TreewidthSolver(Solver):
    """A dynamic program over connected component configurations, on a branch decomposition.

    The states are those of Hosteins, Scatamacchia, Grosso and Aringhieri, "The Connected Critical
    Node Problem" (2022): which boundary nodes are removed, how the others are connected, and the
    weight of each block. For width w and total weight W a table has up to (wW)^O(w) of them. The
    budget is priced rather than tracked, and a state is kept only if some rest of the graph could
    make it best, which leaves few.
    """

    name = "treewidth"
    summary = "Exact dynamic program for meshed networks of small width"
    handles = frozenset({"pairs", "largest", "components", "supply", "nodes", "edges", "connected"})

    def assess(self, problem: Problem) -> Verdict:
        width = problem.structure.width
        if width is None:
            return Verdict.cannot("the network is too densely meshed")
        seconds = _SECONDS_PER_ELEMENT * (len(problem.graph.tails) + problem.graph.n)
        if problem.objective == "pairs" and 1 < width <= _NARROW:
            seconds *= _NARROW_SHARE
        tables = _LEAST_SECONDS * _GROWTH_WITH_WIDTH**width
        if problem.objective in ("pairs", "largest"):
            if problem.remove == "edges" and removal_count(problem) <= _FEW_LINKS:
                tables *= 4 ** max(width - _WIDE_FOR_LINKS, 0)
            elif is_few(problem):
                tables *= 2 ** max(width - _WIDE, 0)
        return Verdict.exact(seconds + tables, f"the width is at most {width}")

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.treewidth.model import fixed_bytes
        from cutset_solvers.treewidth.rounds import Rounds

        if fixed_bytes(problem) < run.memory_limit:
            Rounds(problem, run).solve()

    def compile_kernels(self) -> None:
        from cutset_solvers.treewidth.passes import sweep_nothing

        sweep_nothing()


@hookimpl
def register_solvers() -> list[Solver]:
    return [TreewidthSolver()]
