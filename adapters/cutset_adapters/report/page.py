"""Assembles the report. Every value is escaped here, on its way into markup."""

import base64
import hashlib
import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

import cutset
from cutset import Result
from cutset.formats import counted, figure
from cutset_adapters.report import wording
from cutset_adapters.report.plot import budget_of, plot
from cutset_adapters.report.scene import GREY, piece_colours, scene
from cutset_adapters.report.wording import label_of, percent

_MOST_ROWS = 500
_MOST_NAMES = 2_000
_THINNEST_SEGMENT = 0.012
_TOPOLOGY = (
    "This is topology, not a flow simulation: a node counts as supplied while any path joins it "
    "to a source. Capacity, pressure and voltage are not modelled."
)


def page(result: Result, curve: Sequence[Result] | None, command: str | None) -> str:
    network, drawn, verdict = result.problem.network, scene(result), wording.verdict(result)
    script = _asset("map.js")
    measure = wording.measure(result)
    weight = result.problem.options.get("node_weight")
    texts = {
        "title": wording.title_of(network),
        "size": f"{counted(network.node_count, 'node')}, {counted(network.edge_count, 'link')}",
        "headline": wording.headline(result),
        "tone": verdict.tone,
        "verdict": verdict.title,
        "verdict_detail": verdict.detail,
        "measure": measure.capitalize() + (f", by {weight}" if weight else ""),
        "value": figure(result.value),
        "baseline": figure(result.baseline),
        "left": f"{100 * result.value / (max(result.baseline, result.value) or 1):.2f}",
        "piece_count": figure(len(result.pieces)),
        "largest": counted(max(result.pieces, default=0), "node"),
        "removed": wording.the_set(result) or "Nothing",
        "cost": _cost(result),
        "caption": drawn.caption,
        "command": command or wording.python_call(result, "curve" if curve else "solve"),
        "version": cutset.__version__,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    return Template(_asset("page.html")).substitute(
        {name: escape(text) for name, text in texts.items()},
        style=_asset("page.css"),
        script=script,
        scene=json.dumps(drawn.data, separators=(",", ":")).replace("<", "\\u003c"),
        segments=_segments(result),
        legend=_legend(result),
        elements=_elements(result, drawn.dots),
        curve=_curve(curve) if curve else "",
        cut_off=_cut_off(result) if result.problem.objective == "supply" else "",
        facts=_facts(result),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _cost(result: Result) -> str:
    budget = result.problem.options.get("budget")
    return f"Cost {figure(result.cost)}" + ("" if budget is None else f" of a budget of {budget}")


def _segments(result: Result) -> str:
    least = sum(result.pieces) * _THINNEST_SEGMENT
    colours = piece_colours(result)[np.array(result.pieces) >= least].tolist()
    segments = list(zip(result.pieces, colours, strict=False))
    if rest := sum(result.pieces[len(colours) :]):
        segments.append((rest, GREY))
    return "".join(
        f'<i style="flex-grow:{size};background:var(--piece-{colour})"></i>'
        for size, colour in segments
    )


def _legend(result: Result) -> str:
    keys = [("removed", "Removed node")] * bool(result.nodes)
    keys += [("cut", "Removed link")] * bool(result.edges)
    keys += [("lost", "Link lost with it")] * bool(result.nodes)
    if result.problem.objective == "supply":
        keys += [("source", "Source"), ("supplied", "Supplied"), ("unsupplied", "Cut off")]
    else:
        keys += [("pieces", "Pieces left")]
    if GREY in piece_colours(result):
        keys += [("lone", "Never supplied" if result.problem.objective == "supply" else "Alone")]
    return "".join(f'<li><i class="{mark}"></i>{text}</li>' for mark, text in keys)


def _elements(result: Result, dots: list[list[int]]) -> str:
    if not result.impacts:
        return '<p class="aside">Nothing is removed.</p>'
    network = result.problem.network
    names = [label_of(network, node) for node in result.node_positions.tolist()]
    for edge, (_, _, *key) in zip(result.edge_positions.tolist(), result.edges, strict=True):
        key = key if network.edge_ids is None else [network.edge_ids[edge]]
        ends = (label_of(network, side[edge]) for side in (network.tails, network.heads))
        names.append(" \u2013 ".join(ends) + "".join(f" [{k}]" for k in key if k is not None))
    ranked = sorted(zip(result.impacts, names, dots, strict=True), key=lambda row: -row[0].share)
    priced = any(impact.cost != 1 for impact in result.impacts)
    rows = "".join(
        f'<tr tabindex="0" data-dots="{" ".join(map(str, where))}">'
        f'<th scope="row">{escape(name)}</th>'
        f"{_cells([figure(impact.cost)] * priced + [figure(impact.value)])}"
        f'<td class="share"><span class="bar"><i style="width:{max(impact.share, 0):.1%}"></i>'
        f"</span><b>{escape(percent(impact.share))}</b></td></tr>"
        for impact, name, where in ranked[:_MOST_ROWS]
    )
    headers = ["Element", *["Cost"] * priced, "If it survives", "Damage undone"]
    return _table("elements", headers, rows) + _more(len(ranked), _MOST_ROWS)


def _curve(curve: Sequence[Result]) -> str:
    rows = "".join(
        "<tr>"
        + _cells(
            [
                budget_of(each),
                figure(each.value),
                "" if each.bound is None else figure(each.bound),
                "yes" if each.status == "optimal" else "no",
            ]
        )
        + "</tr>"
        for each in curve
    )
    table = _table("points", ["Budget", "Value", "Bound", "Proven"], rows)
    return (
        '<section class="card" id="curve"><h2>How many does it take?</h2>'
        f'<p class="aside">{escape(wording.measure(curve[0]).capitalize())} at each budget.</p>'
        f"{plot(curve)}<details><summary>As a table</summary>{table}</details></section>"
    )


def _cut_off(result: Result) -> str:
    network, lost = result.problem.network, result.cut_off
    names = (label_of(network, network.position(node)) for node in lost[:_MOST_NAMES])
    return (
        '<section class="card" id="cut-off"><h2>Who loses supply?</h2>'
        f'<p class="aside">{counted(len(lost), "node")} cut off, besides what is removed.</p>'
        f'<p class="caution">{_TOPOLOGY}</p><ul class="names">'
        + "".join(f"<li>{escape(name)}</li>" for name in names)
        + f"</ul>{_more(len(lost), _MOST_NAMES)}</section>"
    )


def _facts(result: Result) -> str:
    network = result.problem.network
    facts = [
        f"Solver: {result.solver}",
        f"Network class: {result.graph_class}",
        f"Seed: {result.seed}",
        f"Solving time: {result.seconds:.2f} s",
    ]
    if network.parallel_count:
        facts.append(f"{counted(network.parallel_count, 'parallel link')}, drawn over the others")
    notes = (*network.notes, *result.problem.notes, *result.warnings)
    facts += [note[:1].upper() + note[1:] for note in notes]
    return "".join(f"<li>{escape(fact)}</li>" for fact in facts)


def _table(name: str, headers: Iterable[str], rows: str) -> str:
    head = "".join(f'<th scope="col">{header}</th>' for header in headers)
    table = f'<table id="{name}"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
    return f'<div class="scroll">{table}</div>'


def _cells(values: Iterable[Any]) -> str:
    return "".join(f"<td>{escape(str(value))}</td>" for value in values)


def _more(count: int, most: int) -> str:
    told = f"The first {most:,} of {count:,}. <code>--output answer.json</code> lists them all."
    return f'<p class="aside more">{told}</p>' if count > most else ""
