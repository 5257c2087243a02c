"""Local search for the objectives of connection, on any graph. It finds sets, and proves nothing.

There are two searches. The search on *parts* takes objectives that add up over the pieces of what
remains. It anneals without a hard budget: removal has a price, which is steered until the set costs
about what is allowed. The search by *exchanges* takes the rest. It moves among allowed sets only
and recounts after each move, starting from what the first search found.

Terms
-----
element   a node, or a link (all parallel edges between two nodes), that might be removed
piece     a connected component of what remains
part      the label that annealing keeps for a piece; it may have fallen apart unnoticed
harm      what a piece adds to the value that is minimised; a *rise* is a change in it
work      steps counted by the kernels, about one for each arc read
sweep     the work between two relabellings of the parts
round     one annealing run on one thread, which Python follows in *stages* of a few sweeps
recipe    how a round starts, and how it cools
incumbent the best set since the search last started over; the *record* is the best of all

Files
-----
driver           which search a problem gets; start here
rounds           threads, and the length of rounds
elements         nodes and links in one list, with the limits
traversal        components and breadth-first trees

On parts, from the top down
~~~~~~~~~~~~~~~~~~~~~~~~~~~
portfolio        chooses recipes, and keeps the incumbent
population       good sets that differ, to be crossed
attempts         follows one recipe
starts, greedy   sets to start from
peel             a start for graphs that keep one giant piece
decycle          a start for taking random-like graphs apart
fusion           the best mix of two sets
anneal           the temperature and the price
grow_move        the cheap move
recut_move       the exact move
parts, model     the state that is annealed, and its graph

By exchanges
~~~~~~~~~~~~
exchange_rounds  where rounds start
exchange_move    the move, and the annealing loop
recount          any objective, as elements come and go
"""

import cutset


class Search(cutset.Solver):
    """Simulated annealing in short rounds, with the rounds' results recombined.

    Objectives that add up over components are annealed on labelled parts, with a price on the
    budget: a move takes O(degree), or O(piece) where it looks for a cut node. Demands, hop ranges,
    shapes and `maximize` are annealed by exchanging elements and recounting, in O(edges) a move at
    worst, or by searches around the element under a hop limit. Nothing is proven.

    Keeping what good sets share follows Zhou, Hao and Glover, "Memetic Search for Identifying
    Critical Nodes in Sparse Graphs".
    """

    name = "search"
    summary = "Annealing and recombination: good sets on any graph, without proof"
    handles = frozenset(
        {"pairs", "largest", "components", "supply", "nodes", "edges", "connected", "path"}
        | {"demands", "hops", "maximize", "two_budgets", "max_count"}
    )

    def assess(self, problem: cutset.Problem) -> cutset.Verdict:
        return cutset.Verdict.heuristic()

    def solve(self, problem: cutset.Problem, run: cutset.Run) -> None:
        from cutset_solvers.search.driver import search

        search(problem, run)

    def compile_kernels(self) -> None:
        """Some starts need a graph large enough for the search on parts, and a few rounds."""
        ring = cutset.Network.from_edges([(v, (v + 1) % 100) for v in range(100)])
        for objective in ("pairs", "largest", "components"):
            cutset.solve(ring, objective=objective, budget=5, solver=self, iterations=12, threads=1)


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [Search()]
