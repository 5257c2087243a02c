"""The report of a ranking."""

from cutset import Ranking
from cutset.formats import counted, figure
from cutset_adapters.report import markup, wording
from cutset_adapters.report.page import value_tile
from cutset_adapters.report.scene import MOST_FAILURES, ranking_scene
from cutset_adapters.report.wording import Verdict


def ranking_page(ranking: Ranking, command: str | None) -> str:
    problem, failures = ranking.problem, ranking.failures
    noun, supply = "scenario" if ranking.scenarios else "failure", problem.objective == "supply"
    headline = (
        "No failure within the budget does any damage"
        if ranking.status == "optimal"
        else "No failure was found"
    )
    tiles = [
        markup.tile("Listed", counted(len(failures), noun), below=markup.aside(_limit(ranking)))
    ]
    if failures:
        worst = failures[0]
        headline = f"The worst {noun} {wording.effect(problem, worst.value, ranking.baseline)}"
        titles = markup.aside(wording.dashed(", ".join(map(wording.short, worst.titles[:5]))))
        tiles += [
            value_tile(
                f"{wording.heading(problem)}, after the worst", worst.value, ranking.baseline
            ),
            markup.tile("Cut off by the worst", counted(worst.cut_off_count, "node"), below=titles),
        ]
    keys = [
        ("heat", "Least to most damage"),
        ("lone", "Not listed"),
        ("removed", "Selected"),
        ("unsupplied", "Cut off by it"),
    ]
    who = '<ul class="names"></ul>' + markup.CAUTION * supply
    return markup.assembled(
        ranking,
        ranking_scene(ranking),
        headline=headline,
        verdict=_verdict(ranking),
        tiles=tiles,
        buttons={"overview": f"All {noun}s"},
        legend=keys + [("source", "Source")] * supply,
        cards=[
            markup.card(
                "ranking",
                "Worst first",
                "Click a row to see who is cut off.",
                _table(ranking, noun),
            ),
            markup.card("cut-off", "Who is cut off?", "No row is selected.", who),
        ],
        command=command or wording.call("rank", problem, **ranking.keywords, seed=ranking.seed),
    )


def _limit(ranking: Ranking) -> str:
    budget = ranking.problem.options.get("budget")
    return (
        "Your own list"
        if ranking.scenarios
        else f"Each within {'the limits' if budget is None else f'a budget of {budget}'}"
    )


def _verdict(ranking: Ranking) -> Verdict:
    if ranking.scenarios:
        return Verdict("plain", "Your own scenarios", "Scored as given; no worse one was sought.")
    if ranking.status == "optimal":
        return Verdict("proven", "Proven", "No worse failure is missing from the list.")
    limit = f", in which {ranking.worst_case}" if ranking.worst_case else ""
    return Verdict("open", "Not proven", f"Worse failures may be missing{limit}.")


def _table(ranking: Ranking, noun: str) -> str:
    listed = ranking.failures[:MOST_FAILURES]
    shares = [abs(ranking.baseline - each.value) / (ranking.baseline or 1) for each in listed]
    rows = (
        f'<tr tabindex="0">{markup.cells([place])}{markup.row_head(each.titles)}'
        f"{markup.cells([figure(each.cut_off_count)])}{markup.share_cell(share, max(shares))}</tr>"
        for place, (each, share) in enumerate(zip(listed, shares, strict=True), 1)
    )
    table = markup.table("failures", ["#", noun.capitalize(), "Cut off", "Damage"], rows)
    return table + markup.more(len(ranking.failures), MOST_FAILURES)
