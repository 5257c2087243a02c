"""The parts of a page. Every value is escaped here, on its way into markup."""

import base64
import hashlib
import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import TYPE_CHECKING, Any

import cutset
from cutset import Problem
from cutset.formats import Measure, counted, percent, rounded
from cutset_adapters.report import wording
from cutset_adapters.report.scene import Scene

if TYPE_CHECKING:
    from cutset import Audit, Plan, Ranking, Result, Risk

_SCRIPTS = ("draw.js", "words.js", "recount.js", "what_if.js", "panel.js", "controls.js")
_HOW = "Click a node or a link to fail or restore it. Or find it by name, and press Enter."
_MOST_NAMES = 300


def assembled(
    answer: "Result | Ranking | Plan | Risk | Audit",
    drawn: Scene,
    *,
    headline: str,
    verdict: wording.Verdict,
    tiles: Sequence[str],
    buttons: dict[str, str],
    cards: Sequence[str],
    command: str,
    legend: Sequence[tuple[str, str]] = (),
    facts: Sequence[str] = (),
    pressed: str | None = None,
) -> str:
    """`tiles` and `cards` are markup, and the rest is text. The last button starts `pressed`.

    The page adds the map's usual marks to the `legend`, and "What if?" with the caution.
    """
    network, script = answer.problem.network, "".join(map(_asset, _SCRIPTS))
    facts = [*facts, f"Seed: {answer.seed}", f"Solving time: {answer.seconds:.2f} s"]
    if network.parallel_count:
        facts.append(f"{counted(network.parallel_count, 'parallel link')}, drawn over the others")
    notes = (*network.notes, *answer.problem.notes, *answer.warnings)
    facts += [note[:1].upper() + note[1:] for note in notes]
    texts = {
        "title": wording.title_of(network),
        "size": f"{counted(network.node_count, 'node')}, {counted(network.edge_count, 'link')}",
        "headline": headline,
        "tone": verdict.tone,
        "verdict": verdict.title,
        "verdict_detail": verdict.detail,
        "caption": drawn.caption,
        "how": f"{drawn.obstacle} Use cutset evaluate." if drawn.obstacle else _HOW,
        "command": command,
        "version": cutset.__version__,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    pressed = pressed or list(buttons)[-1]
    cautions = drawn.measure.unserved, drawn.measure.caution
    keys = dict(legend) | dict(drawn.legend()) | dict(legend)
    return Template(_asset("page.html")).substitute(
        {name: escape(text) for name, text in texts.items()},
        style=_asset("page.css"),
        script=script,
        scene=json.dumps(drawn.data(command), separators=(",", ":")).replace("<", "\\u003c"),
        tiles="".join(tiles),
        buttons="".join(
            f'<button id="{name}" aria-pressed="{str(name == pressed).lower()}">{text}</button>'
            for name, text in buttons.items()
        ),
        legend="".join(
            f'<li><i class="{mark}"></i>{escape(text)}</li>' for mark, text in keys.items()
        ),
        cut_off=_items(drawn.names_cut_off(pressed, _MOST_NAMES)),
        caution="".join(f'<p class="caution">{escape(text)}.</p>' for text in cautions if text),
        cards="".join(cards),
        facts="".join(f"<li>{escape(fact)}</li>" for fact in facts),
    )


def tile(title: str, big: str, small: str = "", below: str = "") -> str:
    """`below` is markup."""
    big = escape(big) + (f" <small>{escape(small)}</small>" if small else "")
    return f'<div class="tile"><h2>{escape(title)}</h2><p class="big">{big}</p>{below}</div>'


def loss_tile(title: str, problem: Problem, value: float, baseline: float) -> str:
    """What a fall from `baseline` to `value` loses."""
    measure = Measure(problem)
    loss, whole = measure.damage(value, baseline), f"of {measure.amount(baseline)}"
    if problem.objective == "components":
        return tile(title, rounded(loss), f"to the {rounded(baseline)} before")
    if loss < 0:  # new links can join what was apart
        return tile(title, measure.number(-loss), f"gained, on {measure.amount(baseline)}")
    return tile(title, measure.number(loss), whole, bar(loss, baseline, "loss" * (loss > 0)))


def aside(text: str) -> str:
    return f'<p class="aside">{escape(text)}</p>'


def bar(part: float, whole: float, kind: str = "") -> str:
    width = max(part, 0) / (max(whole, part) or 1)
    return f'<span class="bar {kind}"><i style="width:{width:.2%}"></i></span>'


def share_cell(share: float, of: float = 1) -> str:
    return f'<td class="share">{bar(share, of)}<b>{escape(percent(share))}</b></td>'


def card(name: str, title: str, lead: str, body: str) -> str:
    """`body` is markup."""
    return (
        f'<section class="card" id="{name}"><h2>{escape(title)}</h2>{aside(lead)}{body}</section>'
    )


def table(name: str, headers: Iterable[str], rows: Iterable[str], kind: str = "") -> str:
    head = "".join(f'<th scope="col">{escape(header)}</th>' for header in headers)
    body = f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
    return f'<div class="scroll"><table id="{name}" class="{kind}">{body}</table></div>'


def row_head(titles: Sequence[str]) -> str:
    """A lone link that has a name of its own gets its ends on a second line."""
    names, ends = ", ".join(map(wording.short, titles)), ""
    if len(titles) == 1 and (rest := wording.dashed(titles[0]).removeprefix(names)):
        ends = f"<small>{escape(rest.removeprefix(': '))}</small>"
    return f'<th scope="row">{escape(names)}{ends}</th>'


def cells(values: Iterable[Any]) -> str:
    return "".join(f"<td>{escape(str(value))}</td>" for value in values)


def names(texts: Iterable[str]) -> str:
    return f'<ul class="names">{_items(texts)}</ul>'


def _items(texts: Iterable[str]) -> str:
    return "".join(f"<li>{escape(wording.dashed(text))}</li>" for text in texts)


def more(count: int, most: int) -> str:
    told = f"The first {most:,} of {count:,}. <code>--output answer.json</code> lists them all."
    return f'<p class="aside more">{told}</p>' if count > most else ""


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
