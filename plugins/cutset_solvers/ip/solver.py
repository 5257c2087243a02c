import os
from cutset import Problem, Run, Solver, Verdict
from cutset.backends import registered

class IntegerProgramSolver(Solver):
    name = "ip"
    uses_backend = True

    def assess(self, problem: Problem) -> Verdict:
        return Verdict.exact(5) if problem.graph.n < 100 or os.environ.get("IPX") else Verdict.cannot("too large")

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.ip.branching import BranchAndCut
        from cutset_solvers.ip.compact import solve_compact
        from cutset_solvers.ip.master import Master
        from cutset_solvers.ip.removals import Removals, is_monotone_pairs
        from cutset_solvers.ip.standing import Standing

        backend = registered()[run.backend or "highs"]
        removals = Removals(problem)
        if is_monotone_pairs(problem) and not os.environ.get("COMPACT"):
            master = Master(problem, removals, backend, run)
            if master.relaxation is not None:
                return BranchAndCut(master, removals, Standing(problem, removals, run), run).search()
        solve_compact(problem, removals, backend, run)
