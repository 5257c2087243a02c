"""The table of a single link."""

from cutset_solvers._shared.kernels import NO, inlined, inner
from cutset_solvers.treewidth.objectives import (
    GONE,
    KEPT,
    SUPPLIED,
    has_blocks,
    has_sizes,
    may_take_role,
    value_of_merging,
)
from cutset_solvers.treewidth.plan import Plan
from cutset_solvers.treewidth.rules import Instance, Rules
from cutset_solvers.treewidth.tables import Store

# A leaf's states record what they remove, in place of the states they were made from.
TAIL_REMOVED, HEAD_REMOVED, LINK_REMOVED = 1, 2, 4


@inner
def fill_leaf(instance: Instance, plan: Plan, rules: Rules, link: int, out: Store) -> None:
    """List every way to treat a link and its ends. Link -1 is the empty graph."""
    if link < 0:
        _begin_pattern(out)
        return
    tail, head = instance.ends[link, 0], instance.ends[link, 1]
    for choice in range(3 * 3 * 2):
        tail_role, head_role, cut = choice % 3, choice // 3 % 3, choice >= 9
        both_stay = tail_role != GONE and head_role != GONE
        if not (
            may_take_role(instance, rules, tail, tail_role)
            and may_take_role(instance, rules, head, head_role)
        ):
            continue
        if cut and (instance.link_cost[link] < 0 or not both_stay):
            continue
        if tail_role != head_role and (tail == head or (both_stay and not cut)):
            continue
        if cut and tail_role == head_role and not has_blocks(rules):
            continue
        _begin_pattern(out)
        state = out.states[out.used[0].states - 1]
        state.left = (tail_role == GONE) * TAIL_REMOVED + (head_role == GONE) * HEAD_REMOVED
        if cut:
            state.left += LINK_REMOVED
            state.cost += instance.link_cost[link]
        # Kept blocks come before removed ones.
        for role in range(3):
            if tail_role == role:
                _add_node(instance, plan, rules, out, tail, role, NO)
            if head_role == role and head != tail:
                _add_node(instance, plan, rules, out, head, role, tail_role == role and not cut)


@inlined
def _begin_pattern(out: Store) -> None:
    """Append an empty pattern with one empty state."""
    used = out.used[0]
    pattern, state = out.patterns[used.patterns], out.states[used.states]
    pattern.gone = pattern.supplied = pattern.kept = pattern.blocks = 0
    pattern.complete = False
    pattern.first_block, pattern.first_state, pattern.states = used.blocks, used.states, 1
    state.value = state.cost = state.left = state.right = 0
    state.first_size, state.alive = used.sizes, True
    used.patterns += 1
    used.states += 1


@inner
def _add_node(
    instance: Instance, plan: Plan, rules: Rules, out: Store, node: int, role: int, joined: bool
) -> None:
    """Add a node to the last pattern and state: to their last block if `joined`."""
    used = out.used[0]
    pattern, state = out.patterns[used.patterns - 1], out.states[used.states - 1]
    bit, weight = 1 << int(plan.slot[node]), instance.weight[node]
    if role == GONE:
        pattern.gone |= bit
        state.cost += instance.node_cost[node]
    elif role == SUPPLIED:
        pattern.supplied |= bit
        state.value += weight
    if not (rules.connected if role == GONE else has_blocks(rules)):
        return
    if not joined:
        out.blocks[used.blocks].nodes = 0
        used.blocks += 1
        pattern.blocks += 1
        pattern.kept += role == KEPT
    out.blocks[used.blocks - 1].nodes |= bit
    if role == KEPT and has_sizes(rules):
        used.sizes += not joined
        size = out.sizes[used.sizes - 1]
        before = size.weight if joined else 0
        state.value += value_of_merging(rules, before, weight)
        size.weight, size.low, size.high = before + weight, 0, rules.cap
