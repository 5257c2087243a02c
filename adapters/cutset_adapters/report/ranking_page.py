"""The report of a ranking."""

from collections.abc import Sequence

from cutset import Ranking
from cutset.formats import counted, figure
from cutset_adapters.report import markup, wording
from cutset_adapters.report.scene import MOST_COLOURED, MOST_FAILURES, Failure, Scene
from cutset_adapters.report.wording import Verdict

HEAT_LEGEND = (("heat", "Least to most damage"),)


def ranking_page(ranking: Ranking, command: str | None) -> str:
    problem, failures = ranking.problem, ranking.failures
    noun = "scenario" if ranking.scenarios else "failure"
    scene = Scene(problem, ranking.baseline, failures[:MOST_FAILURES])
    add_heat(scene, "overview", ranking)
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
            markup.loss_tile(
                f"{scene.measure.heading} by the worst", problem, worst.value, ranking.baseline
            ),
            markup.tile("Cut off by the worst", counted(worst.cut_off_count, "node"), below=titles),
        ]
    table = _table(ranking, scene) + markup.more(len(failures), MOST_FAILURES)
    return markup.assembled(
        ranking,
        scene,
        headline=headline,
        verdict=ranking_verdict(ranking),
        tiles=tiles,
        buttons={"overview": f"All {noun}s"},
        legend=HEAT_LEGEND,
        cards=[markup.card("ranking", "Worst first", "Click a row to see who is cut off.", table)],
        command=command or wording.call("rank", problem, **ranking.keywords, seed=ranking.seed),
    )


def _limit(ranking: Ranking) -> str:
    if ranking.scenarios:
        return "Your own list"
    budget = ranking.problem.options.get("budget")
    return f"Each within {'the limits' if budget is None else f'a budget of {budget}'}"


def ranking_verdict(ranking: Ranking) -> Verdict:
    if left := ranking.unscored:
        return Verdict("open", "Incomplete", f"Time ran out with {left:,} still to score.")
    if ranking.scenarios:
        return Verdict("plain", "Your own scenarios", "Scored as given; no worse one was sought.")
    if ranking.status == "optimal":
        return Verdict("proven", "Proven", "No worse failure is missing from the list.")
    limit = f", in which {ranking.worst_case}" if ranking.worst_case else ""
    return Verdict("open", "Not proven", f"Worse failures may be missing{limit}.")


def add_heat(scene: Scene, button: str, ranking: Ranking, named: Sequence[Failure] = ()) -> None:
    """Let the button colour each element by the worst failure that it is in."""
    scene.heat(
        button,
        [
            (each.node_positions, each.edge_positions, abs(ranking.baseline - each.value))
            for each in ranking.failures[:MOST_COLOURED]
        ],
        named,
    )


def _table(ranking: Ranking, scene: Scene) -> str:
    """A row for each of the first failures, which must be among the scene's."""
    listed, words = ranking.failures[:MOST_FAILURES], scene.measure
    losses = [words.damage(each.value, ranking.baseline) for each in listed]
    whole, is_share = ranking.baseline or 1, ranking.problem.objective != "components"
    rows = (
        f"{scene.row(each)}{markup.cells([place])}{markup.row_head(each.titles)}"
        f"{markup.cells([figure(each.cut_off_count), words.number(loss)])}"
        f"{markup.share_cell(loss / whole, max(losses) / whole) * is_share}</tr>"
        for place, (each, loss) in enumerate(zip(listed, losses, strict=True), 1)
    )
    noun = "Scenario" if ranking.scenarios else "Failure"
    lost = ["Lost", "Share"] if is_share else ["Added"]
    return markup.table("failures", ["#", noun, "Cut off", *lost], rows, "ranked")
