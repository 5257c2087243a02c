"""`largest`, as a search for the lowest cap on component weight that the budget can enforce."""

from .passes import Passes


def solve_capped(passes: Passes) -> None:
    """Prove the optimum, or get as near as a narrow or relaxed model allows."""
    low, high = passes.lower, passes.upper
    # A good incumbent is often optimal, so every other cap is the one just below it.
    just_below = high < passes.problem.baseline and not passes.relaxed
    while (low := max(low, passes.lower)) < (high := min(high, passes.upper)):
        cap = high - 1 if just_below else (low + high) // 2 if high < 8 * low + 8 else high // 8
        just_below = not (just_below or passes.relaxed)
        found = passes.best(passes.rules._replace(heaviest=cap, price=1.0, budget=passes.budget))
        if found is not None:
            high = cap
            passes.offer(passes.removal(found))
        else:
            low = cap + 1
            if passes.exact:
                passes.prove(low)
