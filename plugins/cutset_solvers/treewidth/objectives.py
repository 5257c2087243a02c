"""What each objective adds to the engine. Values are minimised.

========== ================================ =========================================
Objective  A pattern holds                  A state's value is
========== ================================ =========================================
pairs      blocks, with a weight per state  the pairs connected so far
largest    blocks, with a weight per state  zero: a pass caps the weights instead
components blocks                           minus the components closed so far
supply     a guess per node: supplied?      the supplied weight so far
========== ================================ =========================================

A source that stays is supplied, and an intact link never joins a supplied node to an unsupplied
one. So the lightest guess supplies exactly the nodes that reach a source.
"""

from cutset_solvers._shared.kernels import inlined
from cutset_solvers._shared.objectives import COMPONENTS, LARGEST, PAIRS, SUPPLY
from cutset_solvers.treewidth.rules import Instance, Rules

KEPT, GONE, SUPPLIED = range(3)


@inlined
def has_blocks(rules: Rules) -> bool:
    """Whether patterns record which kept nodes are connected."""
    return rules.objective != SUPPLY


@inlined
def has_sizes(rules: Rules) -> bool:
    """Whether states record the weight of each kept block."""
    return rules.objective in (PAIRS, LARGEST)


@inlined
def may_take_role(instance: Instance, rules: Rules, node: int, role: int) -> bool:
    """Whether the node can be KEPT (for supply, without it), GONE or SUPPLIED."""
    if role == GONE:
        return bool(instance.node_cost[node] >= 0)
    if rules.objective == SUPPLY:
        return role == SUPPLIED or not instance.is_source[node]
    return role == KEPT


@inlined
def value_of_merging(rules: Rules, weight: int, other: int) -> int:
    """What connecting two blocks of these weights adds."""
    return weight * other if rules.objective == PAIRS else 0


@inlined
def value_of_closing(rules: Rules, components: int) -> int:
    """What finishing this many components adds."""
    return -components if rules.objective == COMPONENTS else 0
