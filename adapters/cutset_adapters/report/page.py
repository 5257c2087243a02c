"""The report of one set."""

from collections.abc import Sequence

import numpy as np

from cutset import Result
from cutset.formats import counted, figure, label_of
from cutset_adapters.report import markup, wording
from cutset_adapters.report.plot import Point, plot, points_of
from cutset_adapters.report.scene import GREY, piece_colours, scene

_MOST_ROWS = 500
_MOST_NAMES = 2_000
_THINNEST_SEGMENT = 0.012


def page(result: Result, curve: Sequence[Result] | None, command: str | None) -> str:
    drawn, budget = scene(result), result.problem.options.get("budget")
    cost = f"Cost {figure(result.cost)}" + ("" if budget is None else f" of a budget of {budget}")
    largest = f"the largest has {counted(max(result.pieces, default=0), 'node')}"
    cards = [_elements(result, drawn.dots)]
    if curve:
        what = f"{wording.measure(result.problem).capitalize()} at each budget"
        cards.append(curve_card("How many does it take?", what, "Budget", points_of(curve)))
    if result.problem.objective == "supply":
        cards.append(_cut_off(result))
    return markup.assembled(
        result,
        drawn,
        headline=wording.headline(result),
        verdict=wording.verdict(result),
        tiles=[
            value_tile(wording.heading(result.problem), result.value, result.baseline),
            markup.tile("Pieces left", figure(len(result.pieces)), largest, _segments(result)),
            markup.tile("Removed", wording.the_set(result) or "Nothing", below=markup.aside(cost)),
        ],
        buttons={"before": "Before", "after": "After"},
        legend=legend(result),
        cards=cards,
        command=command or wording.python_call(result, "curve" if curve else "solve"),
        facts=[f"Solver: {result.solver}", f"Network class: {result.graph_class}"],
    )


def value_tile(title: str, value: float, baseline: float) -> str:
    return markup.tile(
        title,
        wording.rounded(value),
        f"from {wording.rounded(baseline)}",
        markup.bar(value, baseline),
    )


def legend(*results: Result) -> list[tuple[str, str]]:
    nodes, edges = any(each.nodes for each in results), any(each.edges for each in results)
    supply = results[0].problem.objective == "supply"
    keys = [("removed", "Removed node")] * nodes + [("cut", "Removed link")] * edges
    keys += [("lost", "Link lost with it")] * nodes
    if supply:
        keys += [("source", "Source"), ("supplied", "Supplied"), ("unsupplied", "Cut off")]
    else:
        keys += [("pieces", "Pieces left")]
    if any(GREY in piece_colours(each) for each in results):
        keys += [("lone", "Never supplied" if supply else "Alone")]
    return keys


def curve_card(title: str, what: str, axis: str, points: Sequence[Point]) -> str:
    rows = (
        "<tr>"
        + markup.cells(
            [at, figure(value), "" if bound is None else figure(bound), "yes" if proven else "no"]
        )
        + "</tr>"
        for at, value, bound, proven in points
    )
    table = markup.table("points", [axis, "Value", "Bound", "Proven"], rows)
    body = f"{plot(points, what, axis)}<details><summary>As a table</summary>{table}</details>"
    return markup.card("curve", title, f"{what}.", body)


def _segments(result: Result) -> str:
    least = sum(result.pieces) * _THINNEST_SEGMENT
    colours = piece_colours(result)[np.array(result.pieces) >= least].tolist()
    segments = list(zip(result.pieces, colours, strict=False))
    if rest := sum(result.pieces[len(colours) :]):
        segments.append((rest, GREY))
    inner = "".join(
        f'<i style="flex-grow:{size};background:var(--piece-{colour})"></i>'
        for size, colour in segments
    )
    return f'<span class="bar segments">{inner}</span>'


def _elements(result: Result, dots: list[list[int]]) -> str:
    if not result.parts:
        return markup.card("why", "Why these?", "Nothing is removed.", "")
    ranked = sorted(zip(result.parts, dots, strict=True), key=lambda row: -row[0].impact.share)
    priced = any(part.impact.cost != 1 for part in result.parts)
    rows = (
        f'<tr tabindex="0" data-dots="{" ".join(map(str, where))}">{markup.row_head([title])}'
        f"{markup.cells([figure(impact.cost)] * priced + [wording.rounded(impact.value)])}"
        f"{markup.share_cell(impact.share)}</tr>"
        for (title, _, _, impact), where in ranked[:_MOST_ROWS]
    )
    kind = "Group" if result.groups else "Element"
    table = markup.table(
        "elements", [kind, *["Cost"] * priced, "If it survives", "Damage undone"], rows
    )
    lead = (
        "What remains if one alone survives, and the share of the damage that this undoes. "
        "Shares need not add up."
    )
    return markup.card("why", "Why these?", lead, table + markup.more(len(ranked), _MOST_ROWS))


def _cut_off(result: Result) -> str:
    network, lost = result.problem.network, result.cut_off
    names = markup.names(label_of(network, "node", network.position(v)) for v in lost[:_MOST_NAMES])
    lead = f"{counted(len(lost), 'node')} cut off, besides what is removed."
    body = markup.CAUTION + names + markup.more(len(lost), _MOST_NAMES)
    return markup.card("cut-off", "Who loses supply?", lead, body)
