"""A decomposition laid out as the sequence of steps that the engine runs."""

from typing import NamedTuple

import numpy as np

from cutset.kernels import Indices, Integers
from cutset_solvers._shared.kernels import entry, inner, int64
from cutset_solvers._shared.records import Table
from cutset_solvers.treewidth.decomposition import Tree
from cutset_solvers.treewidth.rules import FIXED, Instance

# A step lists one link (`left` is -1), or joins the tables of step `left` and the step before it.
# The steps from `first` on make up its subtree.
STEP = np.dtype(
    [("scope", np.int64), ("left", np.int32), ("first", np.int32), ("link", np.int32)], align=True
)


class Plan(NamedTuple):
    """Steps in post-order, with the nodes that each one sees.

    Nodes that meet in a step have different slots, and a node keeps its `slot` throughout. A step's
    `members` begin at its `member_start`. `fixed_neighbors` gives the slots of each member's
    neighbours in that step, over links that cannot be cut.
    """

    steps: Table
    slot: Indices
    member_start: Integers
    members: Indices
    fixed_neighbors: Integers


def make_plan(instance: Instance, tree: Tree) -> Plan:
    parts = post_order(tree)
    most_members = int(tree.width[parts].sum()) + 4 * len(parts)
    plan = Plan(
        np.recarray(len(parts), STEP),
        np.full(len(instance.weight), -1, np.int32),
        np.zeros(len(parts) + 1, np.int64),
        np.empty(most_members, np.int32),
        np.empty(most_members, np.int64),
    )
    fixed = instance.ends[instance.link_cost == FIXED].astype(np.int64)
    codes = np.sort(np.append(fixed.min(axis=1) << 32 | fixed.max(axis=1), 1 << 62))
    _list_members(tree, instance.ends, parts, plan)
    _assign_slots(tree, parts, plan, codes)
    return plan


def post_order(tree: Tree) -> Indices:
    """The parts, each after its left and then its right subtree."""
    parts, waiting = np.empty((2, len(tree.children) - 1), np.int32)
    _walk(tree.children, parts, waiting)
    return parts


@entry
def _walk(children: Indices, parts: Indices, waiting: Indices) -> None:
    """Fill `parts` in post-order, from its end; `waiting` is the stack."""
    waiting[0], count = len(parts) - 1, 1
    for step in range(len(parts) - 1, -1, -1):
        count -= 1
        part = parts[step] = waiting[count]
        if children[part, 0] >= 0:
            waiting[count], waiting[count + 1] = children[part, 0], children[part, 1]
            count += 2


@entry
def _list_members(tree: Tree, ends: Indices, parts: Indices, plan: Plan) -> None:
    """List the nodes in the tables that each step joins. A shared node comes twice."""
    count = 0
    for step in range(len(parts)):
        part = parts[step]
        this = plan.steps[step]
        this.left, this.first, this.link = -1, step, part if part < len(ends) else -1
        if part > len(ends):
            this.left = plan.steps[step - 1].first - 1
            this.first = plan.steps[this.left].first
        for side in range(2 if part > len(ends) else 0):
            child = tree.children[part, side]
            for index in range(2 if child < len(ends) else tree.width[child]):
                is_link = child < len(ends)
                plan.members[count] = ends[child, index] if is_link else tree.scope[child, index]
                count += 1
        plan.member_start[step + 1] = count


@inner
def _is_linked(codes: Integers, one: int, other: int) -> bool:
    """Whether the sorted `codes`, which hold both ends of a link in one integer, have this pair."""
    code, low, high = min(one, other) << 32 | max(one, other), 0, len(codes) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if codes[middle] < code else (low, middle)
    return bool(codes[low] == code)


@entry
def _assign_slots(tree: Tree, parts: Indices, plan: Plan, codes: Integers) -> None:
    """From the root down, give each node the first slot that is free where it appears."""
    for step in range(len(parts) - 1, -1, -1):
        first, end = plan.member_start[step], plan.member_start[step + 1]
        taken = 0
        for index in range(tree.width[parts[step]]):
            taken |= 1 << plan.slot[tree.scope[parts[step], index]]
        plan.steps[step].scope = taken
        for index in range(first, end):
            node, slot = plan.members[index], 0
            if plan.slot[node] < 0:
                while taken >> slot & 1:
                    slot += 1
                plan.slot[node], taken = slot, taken | 1 << slot
        for index in range(first, end):
            plan.fixed_neighbors[index] = 0
            for other in range(first, index):
                node, neighbor = int64(plan.members[index]), int64(plan.members[other])
                if node != neighbor and _is_linked(codes, node, neighbor):
                    plan.fixed_neighbors[index] |= 1 << plan.slot[neighbor]
                    plan.fixed_neighbors[other] |= 1 << plan.slot[node]
