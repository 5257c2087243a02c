"""The formats that are written."""

import io
import json
from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import cutset.formats
from cutset import InputError
from cutset.formats import InputFile, Writer, table_text
from cutset_adapters.files import question_tables, records

if TYPE_CHECKING:
    from cutset import Audit, Network, Plan, Ranking, Result, Risk


class CsvWriter(Writer):
    name = "csv"
    summary = "A row for each removed element"
    extensions = (".csv",)

    def render(self, result: "Result", **_: Any) -> str:
        return table_text(*records.element_table(result))

    def render_curve(self, results: "Sequence[Result]") -> str:
        return table_text(*records.curve_table(results))

    def render_ranking(self, ranking: "Ranking", **_: Any) -> str:
        return table_text(*question_tables.failure_table(ranking))

    def render_plan(self, plan: "Plan", **_: Any) -> str:
        return table_text(*question_tables.action_table(plan))

    def render_risk(self, risk: "Risk", **_: Any) -> str:
        return table_text(*question_tables.joined_table(risk))

    def render_audit(self, audit: "Audit", **_: Any) -> str:
        return table_text(*question_tables.audit_table(audit))

    def render_network(self, network: "Network") -> str:
        text = table_text(*records.edge_table(network))
        if network.node_data or not network.edge_count or not _reads_back(text, network):
            raise InputError(
                "a table of edges would lose part of this network, such as node attributes or "
                "lone nodes; write .graphml or .json"
            )
        return text


class ExcelWriter(Writer):
    name = "excel"
    summary = "A workbook in which ids such as 007 stay text"
    extensions = (".xlsx",)

    def check(self) -> None:
        if find_spec("openpyxl") is None:
            raise InputError.missing_extra("writing an Excel workbook", "excel")

    def render(self, result: "Result", **_: Any) -> bytes:
        sheets = {"Remove": records.element_table(result)}
        return _workbook(sheets | records.consequence_tables(result))

    def render_curve(self, results: "Sequence[Result]") -> bytes:
        return _workbook({"Curve": records.curve_table(results)})

    def render_ranking(self, ranking: "Ranking", **_: Any) -> bytes:
        return _workbook({"Failures": question_tables.failure_table(ranking)})

    def render_plan(self, plan: "Plan", **_: Any) -> bytes:
        sheets = {
            "Plan": question_tables.action_table(plan),
            "Steps": question_tables.step_table(plan),
        }
        return _workbook(sheets | {"Worst failure left": records.element_table(plan.attack)})

    def render_risk(self, risk: "Risk", **_: Any) -> bytes:
        return _workbook(question_tables.risk_tables(risk))

    def render_audit(self, audit: "Audit", **_: Any) -> bytes:
        sheets = {"Audit": question_tables.audit_table(audit)}
        return _workbook(sheets | {"Steps": question_tables.step_table(audit.plan)})


class JsonWriter(Writer):
    name = "json"
    summary = "What --json prints, with each element's worth and the pieces left"
    extensions = (".json",)

    def render(self, result: "Result", **_: Any) -> str:
        return json.dumps(records.answer(result), indent=2) + "\n"

    def render_curve(self, results: "Sequence[Result]") -> str:
        return json.dumps({"points": cutset.formats.curve_points(results)}, indent=2) + "\n"

    def _as_printed(self, answer: Any, **_: Any) -> str:
        return json.dumps(answer.to_dict(), indent=2) + "\n"

    render_ranking = render_plan = render_risk = render_audit = _as_printed  # type: ignore[assignment]

    def render_network(self, network: "Network") -> str:
        return json.dumps(records.node_link(network), default=str) + "\n"


class GraphmlWriter(Writer):
    name = "graphml"
    summary = "The network with the answer marked, for Gephi"
    extensions = (".graphml",)

    def render(self, result: "Result", **_: Any) -> str:
        from cutset_adapters.files.graphml_writing import marked_graphml

        return marked_graphml(result)

    def render_network(self, network: "Network") -> str:
        from cutset_adapters.files.graphml_writing import graphml

        return graphml(network, network.node_data, cutset.formats.edge_attributes(network))


class GeojsonWriter(Writer):
    name = "geojson"
    summary = "The network with the answer marked, for QGIS"
    extensions = (".geojson",)

    def check_network(self, network: "Network") -> None:
        from cutset_adapters.files.maps.geojson_writing import check_drawable

        check_drawable(network)

    def render(self, result: "Result", **_: Any) -> str:
        from cutset_adapters.files.maps.geojson_writing import marked_geojson

        return marked_geojson(result)


def _reads_back(text: str, network: "Network") -> bool:
    try:
        copy = cutset.formats.read_edge_table(InputFile("", text.encode()))
    except (InputError, UnicodeError):
        return False
    return copy.edge_count == network.edge_count and set(copy.ids) == set(map(str, network.ids))


def _workbook(sheets: dict[str, records.Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    book.remove(book.active)
    for title, (headers, rows) in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate([headers, *rows], 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str) and ILLEGAL_CHARACTERS_RE.search(value):
                    raise InputError(f"Excel cannot hold the text {value!r}; write .json")
                cell = sheet.cell(number, column, value)
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"  # never a formula
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
