"""Rankings, plans, audits and risks as tables."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import cutset.formats
from cutset_adapters.files.records import Table, json_list

if TYPE_CHECKING:
    from cutset import Audit, Plan, Ranking, Risk

_MOST_IN_A_CELL = 500  # ids; a spreadsheet cuts a cell at 32,767 characters
_LOSS = ["status", "objective", "unit", "baseline", "loss", "least", "most", "samples"]


def failure_table(ranking: "Ranking") -> Table:
    """A row for each failure. Sets are JSON lists, since no simpler separator is safe among ids."""
    described = ranking.to_dict()["failures"]
    sets = [key for key in ("groups", "nodes", "edges") if not described or key in described[0]]
    regions = ["short", "bottleneck"] * (ranking.problem.objective == "delivery")

    def rows() -> Iterator[list[Any]]:
        for place, (failure, row) in enumerate(zip(ranking.failures, described, strict=True), 1):
            lost = row["cut_off"]
            damage = abs(ranking.baseline - failure.value)
            yield [
                place,
                ", ".join(failure.titles),
                failure.value,
                damage if isinstance(damage, int) else float(f"{damage:.12g}"),
                *(json_list(row[key]) for key in sets),
                None if lost is None else len(lost),
                *(_if_it_fits(row[key]) for key in ("cut_off", *regions)),
            ]

    headers = ["rank", "failure", "value", "damage", *sets, "cut_off_count", "cut_off", *regions]
    return headers, rows()


def action_table(plan: "Plan") -> Table:
    """A row for each group, node and edge to defend, and each link to build."""
    described = plan.to_dict()
    rows = [["defend", "group", str(name), None, None] for name in described.get("groups", ())]
    rows += [["defend", "node", str(node), None, None] for node in described["nodes"]]
    for action, key in (("defend", "edges"), ("build", "built")):
        for edge in described[key]:
            cells = (str(edge[key]) if key in edge else None for key in ("id", "source", "target"))
            rows.append([action, "edge", *cells])
    return ["action", "kind", "id", "source", "target"], rows


def step_table(plan: "Plan") -> Table:
    figures = ["defend", "value", "bound", "status", "cost"]
    steps = plan.to_dict()["steps"]
    sets = [key for key in ("groups", "nodes", "edges", "built") if key in steps[0]]
    rows = [[*map(step.get, figures), *(json_list(step[key]) for key in sets)] for step in steps]
    return [*figures, *sets], rows


def audit_table(audit: "Audit") -> Table:
    """A row for each ranked failure, each worst set, and the plan with the loss that it leaves."""
    rows, lists = [], ("nodes", "edges", "cut_off")
    for name, part in audit.parts.items():
        answer, described = part.answer, part.answer.to_dict()
        entries = zip(
            getattr(answer, "failures", [answer]),
            described.get("failures", [described]),
            strict=True,
        )
        for place, (entry, row) in enumerate(entries, 1):
            titles = [title for _, title in entry.actions] if name == "plan" else entry.titles
            damage = float(f"{abs(answer.baseline - entry.value):.12g}")
            figures = [entry.value, damage, described["unit"], answer.status]
            sets = [_if_it_fits(row.get(key)) for key in lists]
            rows.append([name, place, ", ".join(titles), *figures, *sets])
    return ["part", "rank", "name", "value", "damage", "unit", "status", *lists], rows


def _if_it_fits(items: list[Any] | None) -> str | None:
    return None if items is None or len(items) > _MOST_IN_A_CELL else json_list(items)


def risk_tables(risk: "Risk") -> dict[str, Table]:
    """By title: the elements, the nodes, and the expected loss. Sets are JSON lists."""
    described, network = risk.to_dict(), risk.problem.network
    sets = ["groups"] * (risk.problem.remove == "groups") + ["nodes", "edges"]
    of_elements = ["chance", "saving", "least", "most"]
    of_nodes = ["chance", "hours", "least", "most"]
    elements = [
        [place, each.title, *map(row.get, of_elements), *(json_list(row[key]) for key in sets)]
        for place, (each, row) in enumerate(
            zip(risk.elements, described["elements"], strict=True), 1
        )
    ]
    nodes = [
        [
            place,
            cutset.formats.label_of(network, "node", each.position),
            *map(row.get, of_nodes),
            json_list([row["node"]]),
        ]
        for place, (each, row) in enumerate(zip(risk.exposed, described["exposed"], strict=True), 1)
    ]
    return {
        "Savings": (["rank", "name", *of_elements, *sets], elements),
        "Exposed": (["rank", "name", *of_nodes, "nodes"], nodes),
        "Expected loss": (_LOSS, [list(map(described.get, _LOSS))]),
    }


def joined_table(risk: "Risk") -> Table:
    """All of them in one, where `kind` is ``element``, ``exposed`` or ``total``."""
    tables = dict(zip(("element", "exposed", "total"), risk_tables(risk).values(), strict=True))
    headers = list(dict.fromkeys(header for own, _ in tables.values() for header in own))
    rows = (
        [kind, *map(dict(zip(own, row, strict=True)).get, headers)]
        for kind, (own, own_rows) in tables.items()
        for row in own_rows
    )
    return ["kind", *headers], rows
