"""The priced pass for objectives that only depend on neighbours: supply and components.

For supply, a node that stays is `LIVE` and pays its weight, or `DARK` and no source; an intact
link joins only nodes that are alike. For components every node that stays is `LIVE`, and each
intact link pays 1, since a forest has as many pieces as nodes less links.
"""

from cutset.kernels import Integers
from cutset_solvers._shared.kernels import entry, inlined
from cutset_solvers._shared.objectives import SUPPLY
from cutset_solvers._shared.records import Table
from cutset_solvers.tree.layout import NEVER, Rule

GONE, LIVE, DARK = range(3)


@entry
def price_labels(nodes: Table, rule: Rule, table: Integers, elements: Integers) -> tuple[int, int]:
    """List the cheapest set in `elements`; return their number and its priced value.

    On the way up, ``table[v, label]`` becomes the least priced value of the subtree of v with that
    label on v. The way down picks the labels.
    """
    n, supply = len(nodes), rule.objective == SUPPLY
    intact = 0 if supply else rule.scale
    for v in range(n):
        table[v, GONE] = rule.prices[2 * v]
        table[v, LIVE] = rule.scale * nodes[v].intact_value
        table[v, DARK] = 0 if supply and not nodes[v].is_source else NEVER
    total = 0
    for v in range(n):
        p, best = nodes[v].parent, table[v, _best_label(table, v)]
        if p < 0:
            total += best
            continue
        parted = min(table[v, GONE], best + rule.prices[2 * v + 1])
        table[p, GONE] = min(table[p, GONE] + best, NEVER)
        for label in range(LIVE, DARK + 1):
            table[p, label] = min(table[p, label] + min(table[v, label] + intact, parted), NEVER)
    count = 0
    for v in range(n - 1, -1, -1):
        p, label = nodes[v].parent, _best_label(table, v)
        above = table[p, 0] if p >= 0 else GONE
        if above != GONE:
            cut = table[v, label] + rule.prices[2 * v + 1]
            if table[v, above] + intact <= min(table[v, GONE], cut):
                label = above
            elif table[v, GONE] <= cut:
                label = GONE
            else:
                elements[count] = 2 * v + 1
                count += 1
        if label == GONE:
            elements[count] = 2 * v
            count += 1
        table[v, 0] = label  # the row has served, and now tells the children
    return count, total


@inlined
def _best_label(table: Integers, v: int) -> int:
    """The label under which the subtree of v is cheapest."""
    kept = LIVE if table[v, LIVE] < table[v, DARK] else DARK
    return GONE if table[v, GONE] < table[v, kept] else kept
