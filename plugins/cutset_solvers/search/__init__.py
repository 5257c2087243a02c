"""Local search for every problem on every graph."""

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
    summary = "Annealing and recombination: any problem on any graph, without proof"

    def assess(self, problem: cutset.Problem) -> cutset.Verdict:
        return cutset.Verdict.heuristic()

    def solve(self, problem: cutset.Problem, run: cutset.Run) -> None:
        from cutset_solvers.search.planning import search

        search(problem, run)


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [Search()]
