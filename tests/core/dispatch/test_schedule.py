"""The schedule on a fake clock, with scripted solvers and no thread."""

import math
import random
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import pytest

from cutset import Verdict
from cutset.dispatch.history import Standing
from cutset.dispatch.schedule import Entrants, Schedule

BEST, TICKS = 1000, 200


class Script(NamedTuple):
    """A solver that returns after `lasts` seconds, and has this `bound` at each age."""

    verdict: Verdict
    lasts: float = math.inf
    bound: Callable[[float], int | None] = lambda age: None
    gains_until: float = 0.0
    doubts: bool = False


def exact(seconds, alone=False, **script):
    return Script(Verdict.exact(seconds, alone=alone), **script)


def search(share=1, **script):
    return Script(Verdict.heuristic(share=share), **script)


def bounder(lasts=0.5, bound=lambda age: 600 if age > 0.2 else None):
    return Script(Verdict.bound(), lasts, bound)


def play(seconds=10, threads=2, repeatable=False, **scripts):
    """Returns the turns, the last bound, and at each tick the cores that each solver had."""

    def verdicts(kind, slow=False):
        return {
            name: each.verdict
            for name, each in scripts.items()
            if each.verdict.kind == kind and (each.verdict.seconds > 10 * seconds) == slow
        }

    kinds = *map(verdicts, ("exact", "bound", "heuristic")), verdicts("exact", slow=True)
    entrants = Entrants(*kinds, seconds, threads, repeatable)
    turns, cores, bound, improved_at = [], [], 0, None
    for tick in range(TICKS):
        now = seconds * tick / TICKS
        for turn in [each for each in turns if each.ended is None]:
            script, age = scripts[turn.solver], now - turn.began
            if (own := script.bound(age)) is not None:
                turn.bounds.append((now, own))
                bound = max(bound, own)
            if turn.is_search and (improved_at is None or now <= script.gains_until):
                improved_at = now
            turn.proof_at = math.inf if script.doubts else None
            turn.ended = now if turn.displaced or age >= script.lasts else None
        schedule = Schedule(entrants, now, turns, Standing(BEST, bound, improved_at))
        while bound < BEST and (turn := schedule.next_turn()):
            turns.append(turn)
        running = [each for each in turns if each.ended is None]
        if bound >= BEST or not running:
            break
        cores.append({each.solver: schedule.threads(each) for each in running})
        for turn in running:
            turn.displaced = turn.began < now and schedule.must_give_way(turn)
    return turns, bound, cores


def began(turns):
    return [(turn.solver, pytest.approx(turn.began, abs=0.16)) for turn in turns]


def proves_at(seconds, before=None):
    return lambda age: BEST if age >= seconds else before


def test_a_quick_proof_never_starts_the_search():
    turns, bound, _ = play(quick=exact(0.1, bound=proves_at(0.4)), search=search())
    assert (began(turns), bound) == ([("quick", 0)], BEST)


def test_a_solver_that_works_alone_gets_most_of_the_time_to_itself():
    turns, _, _ = play(tree=exact(2, alone=True), search=search(), routes=bounder())
    assert began(turns) == [("tree", 0), ("search", 7.5), ("routes", 9)]


def test_the_rival_of_a_late_proof_gets_a_trial_before_the_search_and_a_turn_after():
    turns, _, _ = play(leader=exact(0.1), rival=exact(1, lasts=2), search=search())
    assert began(turns[1:]) == [("rival", 0.1), ("search", 0.5), ("rival", 3), ("search", 5)]


@pytest.mark.parametrize(("gains_until", "is_proven"), [(0.5, True), (4, False)])
def test_a_late_bound_takes_the_core_of_a_stalled_heuristic_or_else_of_the_proof(
    gains_until, is_proven
):
    cuts, proof = search(share=8, gains_until=gains_until), exact(4, bound=proves_at(8))
    turns, bound, _ = play(flow=proof, cuts=cuts, search=search(), routes=bounder(lasts=5))
    assert began(turns)[:3] == [("flow", 0), ("cuts", 0), ("routes", 5)]
    assert (turns[2].lane == "search", bound == BEST) == (is_proven, is_proven)


def test_heuristics_split_their_time_by_their_shares_and_have_every_core():
    turns, _, cores = play(threads=4, cuts=search(share=4), search=search())
    assert began(turns) == [("cuts", 0), ("search", 8)]
    assert cores[0] == {"cuts": 4}


@pytest.mark.parametrize("effort", [{"threads": 1}, {"repeatable": True}])
def test_one_lane_searches_a_little_then_proves_then_searches(effort):
    slow = exact(3, bound=lambda age: 900)
    turns, _, _ = play(**effort, slow=slow, search=search(), routes=bounder())
    assert began(turns) == [("search", 0), ("slow", 1), ("routes", 5.1), ("search", 5.6)]


def test_a_stalled_proof_gives_its_core_to_a_search_that_is_gaining():
    stalled = exact(1, bound=lambda age: 100)
    turns, _, cores = play(stalled=stalled, search=search(gains_until=10))
    assert turns[0].ended == pytest.approx(5, abs=0.16)
    assert (cores[0], cores[-1]) == ({"stalled": 1, "search": 1}, {"search": 2})


@pytest.mark.parametrize(
    "others",
    [{}, {"search": search()}, {"search": search(lasts=1), "routes": bounder()}],
    ids=["alone", "beside a stale search", "after the search"],
)
def test_a_proof_keeps_a_core_that_no_other_solver_needs(others):
    assert play(late=exact(1, bound=proves_at(9.5)), **others)[1] == BEST


@pytest.mark.parametrize("bound", [lambda age: int(BEST * age / 9.6), proves_at(8, before=900)])
def test_a_proof_that_is_on_course_or_close_keeps_its_core_against_all(bound):
    others = {"search": search(gains_until=10), "routes": bounder()}
    assert play(steady=exact(1, bound=bound), **others)[1] == BEST


@pytest.mark.parametrize(("estimate", "start"), [(3, 10 / 3), (30, 9.7)])
def test_only_a_proof_that_fits_the_time_cuts_a_share_short(estimate, start):
    turns, _, _ = play(stalled=exact(1), waiting=exact(estimate), search=search())
    assert began(turns)[2] == ("waiting", start)


def test_a_proof_that_is_nearly_there_keeps_the_last_of_the_time():
    others = {"slow": exact(80), "search": search(), "routes": bounder()}
    assert play(close=exact(1, bound=proves_at(9.8, before=995)), **others)[1] == BEST


def test_a_proof_that_comes_in_a_late_leap_survives_its_rival_and_a_waiting_bound():
    others = {"rival": exact(1), "search": search(gains_until=2.6), "routes": bounder()}
    assert play(leap=exact(0.1, bound=proves_at(8, before=300)), **others)[1] == BEST


def test_a_bound_arrives_beside_a_proof_that_gives_none():
    turns, bound, _ = play(silent=exact(8), search=search(), routes=bounder())
    assert (began(turns)[2], bound) == (("routes", 5), 600)


def test_the_bound_goes_first_where_no_proof_is_in_sight():
    turns, _, _ = play(slow=exact(30), search=search(), routes=bounder())
    assert began(turns) == [("routes", 0), ("search", 0), ("slow", 0.5)]


def test_a_first_bound_may_take_longer_than_its_share():
    late = bounder(math.inf, lambda age: 600 if age > 6 else None)
    turns, bound, _ = play(routes=late, search=search(gains_until=10))
    assert (bound, turns[0].ended) == (600, pytest.approx(6, abs=0.16))


def test_a_long_shot_follows_a_proof_in_doubt_once_the_gap_is_narrow():
    turns, bound, _ = play(
        pieces=exact(4, doubts=True),
        search=search(lasts=4),
        routes=bounder(bound=lambda age: 900),
        ip=exact(400, bound=lambda age: int(BEST * age / 8)),
        hopeless=exact(1e9),
    )
    assert (began(turns)[2:], bound) == ([("routes", 0.45), ("ip", 0.95)], BEST)


def test_a_long_shot_may_be_slow_to_start_while_a_stale_search_goes_on():
    routes, ip = bounder(bound=lambda age: 900), exact(400, bound=proves_at(6))
    assert play(search=search(), routes=routes, ip=ip)[1] == BEST


def test_a_long_shot_whose_bound_rests_near_the_value_goes_on():
    assert play(search=search(lasts=1), ip=exact(400, bound=proves_at(8, before=900)))[1] == BEST


def test_a_displaced_solver_comes_back_when_the_search_ends():
    slow = exact(1, bound=lambda age: int(10 * age))
    turns, _, cores = play(slow=slow, search=search(lasts=6, gains_until=6))
    assert began(turns) == [("slow", 0), ("search", 0), ("slow", 6)]
    assert len(cores) == TICKS


def test_a_long_shot_that_gains_nothing_does_not_use_up_the_time():
    turns, _, _ = play(search=search(lasts=1), slow=exact(400))
    assert turns[1].ended == pytest.approx(4, abs=0.16)


def drawn_script(rng, verdict):
    pace, top = rng.choice([0, 5, 50]), rng.choice([300, 900, 999])
    return Script(
        verdict,
        lasts=rng.choice([0.1, 2, math.inf, math.inf]),
        bound=lambda age: (
            min(int(pace * age), top) if pace and verdict.kind != "heuristic" else None
        ),
        gains_until=rng.choice([0, 3, 10]),
        doubts=rng.random() < 0.2,
    )


@pytest.mark.parametrize("seed", range(60))
def test_any_race_keeps_to_its_cores_and_ends_early_only_when_nothing_gains(seed):
    rng = random.Random(seed)
    estimates = sorted(rng.choices([0.01, 1, 5, 50, 500], k=rng.randrange(4)))
    verdicts = [*map(Verdict.exact, estimates), *[Verdict.bound()] * rng.randrange(3)]
    verdicts += [Verdict.heuristic()] * rng.randint(1, 2)
    scripts = {f"solver{i}": drawn_script(rng, each) for i, each in enumerate(verdicts)}
    threads = rng.choice([1, 2, 8])
    turns, _, cores = play(threads=threads, **scripts)
    assert all(sum(each.values()) <= threads and min(each.values()) > 0 for each in cores)
    for one, other in combinations(turns, 2):
        assert one.solver != other.solver or one.ended <= other.began
    if len(cores) < TICKS:
        last = {turn.solver: turn for turn in turns}
        assert last.keys() == scripts.keys()
        for turn in last.values():
            assert not (turn.displaced and turn.pace(turn.ended)), turn


def test_with_no_heuristic_a_second_proof_takes_the_idle_core_after_the_head_start():
    stuck, quick = exact(0.02, bound=lambda age: 990), exact(6, bound=lambda age: BEST * (age > 1))
    turns, bound, _ = play(stuck=stuck, quick=quick)
    assert bound == BEST
    assert [(each.solver, each.began, each.displaced) for each in turns] == [
        ("stuck", 0, False),
        ("quick", 0.5, False),
    ]


def test_a_token_bound_does_not_keep_the_real_one_waiting_nor_a_slow_first_pass_end_it():
    token = exact(5, bound=lambda age: 50)
    routes = Script(Verdict.bound(share=0.7), 2, lambda age: 60 if age < 1.5 else 900)
    turns, bound, _ = play(flow=token, search=search(), routes=routes)
    assert (began(turns)[2], bound) == (("routes", 5), 900)
