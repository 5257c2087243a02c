"""A quick search for a plan that answers more of the worst threats, with no proof."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from cutset.questions.harden.measures import Actions


def improved_plan(
    answers: Sequence[Actions],
    price: Mapping[int, int],
    limit: int,
    start: Actions,
    patience: int,
    random: np.random.Generator,
    pulse: Callable[[], None],
) -> Actions:
    """The plan found that answers the longest run of threats, whose `answers` come worst first.

    Each swap answers an open threat and drops what is missed least. A threat weighs more the
    longer it stays open, which leads the search out of any corner. It ends after `patience` swaps
    without a gain.
    """
    actions = sorted(start.union(*answers))
    column = {action: at for at, action in enumerate(actions)}
    meets = np.zeros((len(actions), len(answers)), np.float32)
    for threat, own in enumerate(answers):
        meets[[column[action] for action in own], threat] = 1
    cost = np.array([price[action] / (limit or 1) for action in actions]) + 1e-9
    taken = np.isin(actions, list(start))
    count, weight = meets[taken].sum(axis=0), np.ones(len(answers), np.float32)
    best, run, stale, dropped = start, -1, 0, -1
    spent = sum(price[action] for action in start)
    while stale < patience:
        pulse()
        still_open = np.flatnonzero(count == 0)
        first = int(still_open[0]) if len(still_open) else len(answers)
        if first > run:
            best, run, stale = frozenset(actions[at] for at in np.flatnonzero(taken)), first, 0
        if run == len(answers) or not answers[run]:
            break
        stale += 1
        urgent = still_open[still_open <= run]
        weight[urgent] += 1
        options = np.array([column[action] for action in answers[random.choice(urgent)]])
        gain = meets[np.ix_(options, urgent)] @ weight[urgent] / cost[options]
        added = options[np.argmax(gain * (options != dropped) * random.uniform(1, 1.01, len(gain)))]
        taken[added], spent = True, spent + price[actions[added]]
        count += meets[added]
        while spent > limit:
            plan = np.flatnonzero(taken)
            loss = meets[plan, : run + 1] @ (weight * (count == 1))[: run + 1] / cost[plan]
            loss += random.random(len(plan)) / 2
            dropped = plan[np.argmin(np.where(plan == added, np.inf, loss))]
            taken[dropped], spent = False, spent - price[actions[dropped]]
            count -= meets[dropped]
    return best
