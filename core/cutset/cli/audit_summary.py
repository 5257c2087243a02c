"""An audit on one screen of the terminal."""

import textwrap

from cutset.cli.summary import Losses
from cutset.cli.terminal import Figure, print_table, say
from cutset.network import Network
from cutset.network.labels import label_of
from cutset.questions.audit import Audit, Part, without_ends
from cutset.questions.ranking import Failure
from cutset.words import counted, listed

_WIDTH = 100
_NAMES = 16  # characters of the names of those cut off, beyond which they are counted
_NAME = 54  # characters, beyond which a link goes by its name without its ends
_SECOND_ROWS = 3
_LONGEST_COMMAND = 400


def print_audit(answer: Audit, reading: list[str]) -> None:
    words, parts = Losses(answer.problem, answer.links.baseline).words, answer.parts
    say(answer.headline, bold=True)
    for part in filter(None, (parts["links"], parts["sites"], answer.second_view)):
        say()
        _print_ranking(answer, part)
        _print_command(part, reading)
    say()
    for part in (parts["two"], parts["three"]):
        result = part.answer
        loss = words.loss(result.value, result.baseline) if result.titles else part.harmless
        _print_set(f"{part.heading}: {loss}", result.titles)
    _print_command(parts["three"], reading)
    say()
    _print_set(f"{parts['plan'].heading}: {answer.gain}", [each for _, each in answer.plan.actions])
    _print_command(parts["plan"], reading)
    say()
    unproven = f"not proven: {listed(answer.unproven).lower()}; raise --time-limit"
    facts = [
        *(("Left out", text) for text in answer.spared),
        ("", "--sources-fail takes them in" * bool(answer.spared)),
        ("Caution", words.caution or ""),
        ("Verdict", f"{unproven if answer.unproven else 'all proven'} ({answer.seconds:.2f} s)"),
    ]
    for name, fact in facts:
        for place, line in enumerate(textwrap.wrap(fact, _WIDTH - 10, break_on_hyphens=False)):
            say(f"{'' if place else name:<10}{line}")


def _print_command(part: Part, reading: list[str]) -> None:
    is_brief = len(part.command([])) <= _LONGEST_COMMAND
    say(f"> {part.command(reading)}" if is_brief else "(--report has its command, which is long)")


def _print_ranking(answer: Audit, part: Part) -> None:
    ranking, second, heading, rows = part.answer, answer.second_view, part.heading, part.rows
    if part is second:  # the links above have their figure beside them already
        above = [row[0].titles for row in answer.parts["links"].rows]
        rows = [row for row in rows if row[0].titles not in above][:_SECOND_ROWS]
        heading += ": other links" * bool(rows)
    if not rows:
        say(f"{heading}: {'the same links lead' if part.rows else part.harmless}", bold=True)
        return
    losses = Losses(ranking.problem, ranking.baseline)
    beside = [second.title] if second is not None and part is not second else []
    names = _fitted([row[0].titles[0] for row in rows], _NAME - 12 * len(beside))
    print_table(
        [heading, *losses.headers, *beside, "Cut off"],
        (
            [
                name + f" +{len(others):,} in series" * bool(others),
                *losses.cells(first.value),
                *(Figure(answer.second_loss(first)) for _ in beside),
                _hit(ranking.problem.network, first),
            ]
            for name, (first, *others) in zip(names, rows, strict=True)
        ),
    )


def _hit(network: Network, failure: Failure) -> str:
    """Who is cut off, or else short: by name if that is brief."""
    nodes, how = failure.cut_off_positions, ""
    if not len(nodes):
        nodes, how = failure.short_positions, "short: "
    if not len(nodes):
        return "only itself" if failure.nodes else "nobody"
    names = ", ".join(label_of(network, "node", node) for node in nodes[:_NAMES].tolist())
    if len(names) > _NAMES:
        return how + counted(len(nodes), "node")
    return how + "node " * names.isdigit() + names  # a bare number would read as a count


def _print_set(heading: str, titles: list[str]) -> None:
    say(heading, bold=True)
    line = ""
    for name in _fitted(titles, (_WIDTH - 2) // max(len(titles), 1) - 2):
        if line and len(line + name) > _WIDTH - 4:
            say(f"  {line.rstrip()}")
            line = ""
        line += f"{name}, "
    if line:
        say(f"  {line.removesuffix(', ')}")


def _fitted(titles: list[str], width: int) -> list[str]:
    return titles if all(len(title) <= width for title in titles) else [*map(without_ends, titles)]
