"""The first half of a join: which pairs of patterns fit, and what pattern each pair makes."""

from typing import NamedTuple

from cutset.kernels import StopFlag, stopped
from cutset_solvers._shared.kernels import ZERO, inlined, inner, int64
from cutset_solvers._shared.records import Record, Table
from cutset_solvers.treewidth.connectivity import can_connect, finished_pieces
from cutset_solvers.treewidth.rules import Rules
from cutset_solvers.treewidth.tables import Store, Workspace, has_room, mix


class Join(NamedTuple):
    """The two tables on top of the stack, as ranges of patterns, and how their scopes meet."""

    left: int
    right: int
    end: int
    shared: int
    scope: int  # what remains in scope afterwards


@inlined
def merge_blocks(
    blocks: Table, left: tuple[int, int], right: tuple[int, int], merged: Table, at: int
) -> int:
    """Write from `merged[at]` the unions of touching blocks of two ranges; return the end.

    A right block touches a left one if it has a node within that block's `reach`.
    """
    end = at
    for index in range(left[0], left[1]):
        merged[end].nodes, merged[end].reach = blocks[index].nodes, blocks[index].reach
        end += 1
    for index in range(right[0], right[1]):
        touching = nodes = blocks[index].nodes
        reach, apart = 0, at
        for other in range(at, end):
            other_nodes, other_reach = merged[other].nodes, merged[other].reach
            if other_reach & touching:
                nodes |= other_nodes
                reach |= other_reach
            else:
                merged[apart].nodes, merged[apart].reach = other_nodes, other_reach
                apart += 1
        merged[apart].nodes, merged[apart].reach = nodes, reach
        end = apart + 1
    return end


@inlined
def sort_blocks(merged: Table, at: int, end: int, scope: int) -> int:
    """Put the blocks that stay in scope first, in their one standard order; return their end."""
    still_open = at
    for index in range(at, end):
        nodes, place = merged[index].nodes, index
        while place > at and merged[place - 1].nodes & scope < nodes & scope:
            merged[place].nodes = merged[place - 1].nodes
            place -= 1
        merged[place].nodes = nodes
        still_open += nodes & scope != 0
    return still_open


@inlined
def kept_blocks(pattern: Record) -> tuple[int, int]:
    """The range of a pattern's blocks of kept nodes."""
    return int64(pattern.first_block), pattern.first_block + pattern.kept


@inlined
def _removed_blocks(pattern: Record) -> tuple[int, int]:
    """The range of a pattern's blocks of removed nodes."""
    return pattern.first_block + pattern.kept, pattern.first_block + pattern.blocks


@inlined
def _digest(store: Store, pattern: Record) -> int:
    """A hash of all that tells one pattern from another."""
    digest = mix(mix(int(pattern.complete), pattern.gone), pattern.supplied)
    for index in range(pattern.first_block, pattern.first_block + pattern.blocks):
        digest = mix(digest, store.blocks[index].nodes)
    return digest


@inlined
def _bucket_count(work: Workspace, patterns: int) -> int:
    """A power of two of buckets for this many patterns, within half of `work.buckets`."""
    count = 4
    while count < patterns and 2 * count <= len(work.buckets) // 2:
        count *= 4 if 4 * count <= len(work.buckets) // 2 else 2
    return count


@inlined
def find_draft(work: Workspace, buckets: int) -> int:
    """Look up the pattern drafted just past the last fresh one; -1 if it is new."""
    fresh = work.fresh
    draft = fresh.patterns[fresh.used[0].patterns]
    index = int(work.buckets[_digest(fresh, draft) & (buckets - 1)])
    while index >= 0:
        known = fresh.patterns[index]
        same = known.gone == draft.gone and known.supplied == draft.supplied
        if same and known.blocks == draft.blocks and known.complete == draft.complete:
            for block in range(draft.blocks):
                nodes = fresh.blocks[known.first_block + block].nodes
                same &= nodes == fresh.blocks[draft.first_block + block].nodes
            if same:
                break
        index = known.next
    return index


@inner
def _index_fresh(work: Workspace, first: int, buckets: int) -> None:
    """Enter the fresh patterns from `first` on in the hash table, emptying it if that is all."""
    if first == 0:
        for bucket in range(buckets):
            work.buckets[bucket] = -1
    for index in range(first, work.fresh.used[0].patterns):
        pattern = work.fresh.patterns[index]
        bucket = _digest(work.fresh, pattern) & (buckets - 1)
        pattern.next, work.buckets[bucket] = work.buckets[bucket], index


@inlined
def _draft(work: Workspace, rules: Rules, left: Record, right: Record, scope: int) -> bool:
    """Draft the pattern that a pair makes, unless the pair breaks the connectivity rule."""
    blocks, merged, fresh = work.stack.blocks, work.merged, work.fresh
    draft = fresh.patterns[fresh.used[0].patterns]
    end = merge_blocks(blocks, kept_blocks(left), kept_blocks(right), merged, ZERO)
    kept = total = sort_blocks(merged, ZERO, end, scope)
    draft.complete = False
    if rules.connected:
        end = merge_blocks(blocks, _removed_blocks(left), _removed_blocks(right), merged, kept)
        total = sort_blocks(merged, kept, end, scope)
        finished = finished_pieces(left, right, end - total)
        if not can_connect(finished, total - kept):
            return False
        draft.complete = finished > 0
    draft.gone, draft.supplied = (
        (left.gone | right.gone) & scope,
        (left.supplied | right.supplied) & scope,
    )
    draft.kept, draft.blocks, draft.first_block = kept, total, fresh.used[0].blocks
    draft.first_pair, draft.states = -1, 0
    for index in range(total):
        fresh.blocks[draft.first_block + index].nodes = merged[index].nodes & scope
    return True


@inlined
def _partner_bucket(work: Workspace, pattern: Record, shared: int, buckets: int) -> int:
    """The bucket, in the upper half, of the patterns that treat the shared nodes as this does."""
    digest = mix(mix(ZERO, pattern.gone & shared), pattern.supplied & shared)
    return len(work.buckets) // 2 + (digest & (buckets - 1))


@inner
def pair_patterns(work: Workspace, rules: Rules, join: Join, stop: StopFlag) -> int:
    """Create the fresh patterns, each with the list of pairs that make it.

    Returns the size of their hash table, or 0 if memory, effort or time ran out.
    """
    patterns, fresh, used = work.stack.patterns, work.fresh, work.fresh.used[0]
    partners = _bucket_count(work, join.end - join.right)
    for bucket in range(partners):
        work.buckets[len(work.buckets) // 2 + bucket] = -1
    for index in range(join.right, join.end):
        bucket = _partner_bucket(work, patterns[index], join.shared, partners)
        patterns[index].next, work.buckets[bucket] = work.buckets[bucket], index

    buckets, pairs = _bucket_count(work, join.end - join.left), ZERO
    _index_fresh(work, ZERO, buckets)
    for index in range(join.left, join.right):
        left = patterns[index]
        if stopped(stop) or work.effort[0] > rules.effort:
            return 0
        following = work.buckets[_partner_bucket(work, left, join.shared, partners)]
        while following >= 0:
            partner, right = following, patterns[following]
            following = right.next
            if ((left.gone ^ right.gone) | (left.supplied ^ right.supplied)) & join.shared:
                continue
            work.effort[0] += 16
            if pairs == len(work.pairs) or not has_room(fresh):
                return 0
            if not _draft(work, rules, left, right, join.scope):
                continue
            made = find_draft(work, buckets)
            if made < 0:
                made = used.patterns
                used.patterns += 1
                used.blocks += fresh.patterns[made].blocks
                wanted = _bucket_count(work, used.patterns) if made >= buckets else buckets
                _index_fresh(work, made if wanted == buckets else 0, wanted)
                buckets = wanted
            pair = work.pairs[pairs]
            pair.left, pair.right, pair.next = index, partner, fresh.patterns[made].first_pair
            fresh.patterns[made].first_pair = pairs
            pairs += 1
    return buckets
