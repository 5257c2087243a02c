"""The course of a question on the command line: check, read, ask, print, write and store."""

import shlex
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os.path import exists, isfile, realpath, samefile
from typing import TYPE_CHECKING, Annotated, Any

import typer

import cutset
from cutset.cli.flag_groups import Flags
from cutset.cli.flags import ReadingFlags, option
from cutset.cli.terminal import JsonFlag, note, print_json, watching
from cutset.errors import INTERRUPTED, InputError
from cutset.words import counted, flag_words

if TYPE_CHECKING:
    from cutset.stores import Source

_TABLES = ("demands", "groups", "valves", "scenarios", "candidates")  # keywords that name files
_SETS = {"render": "the set", "render_plan": "what to defend"}  # other answers are rankings
_NEGATIONS = {"header": "no_header", "directed": "undirected"}


@dataclass(frozen=True)
class ExportFlags(Flags):
    as_json: JsonFlag = False
    output: Annotated[
        str | None,
        option("FILE", "Write the answer as .csv, .xlsx, .json, .html, .graphml or .geojson."),
    ] = None
    report: Annotated[
        str | None, option("FILE", "Write one HTML page that draws and explains the answer.")
    ] = None

    def files(self) -> list[tuple[str, str | None]]:
        """Each path, with its format if its name does not decide."""
        files = [(self.output, None), (self.report, "html")]
        return [(path, format) for path, format in files if path is not None]


@dataclass(frozen=True)
class QuestionExportFlags(ExportFlags):
    """For a ranking or a plan, which no writer marks on the network."""

    output: Annotated[
        str | None, option("FILE", "Write the answer as .csv, .xlsx, .json or .html.")
    ] = None


class CommandLine(str):
    """The running command, without passwords.

    `reading` is its SOURCE and the flags for reading that, with which answers spell other commands.
    """

    reading: list[str]


@dataclass(frozen=True)
class Course:
    """Where a command finds its network, and where its answer goes."""

    source: str
    reading: ReadingFlags
    exports: ExportFlags = ExportFlags()
    label: str | None = None

    def answer(
        self,
        ask: Callable[..., Any],
        keywords: Mapping[str, Any],
        show: Callable[[Any], None],
        method: str = "render",
    ) -> None:
        """`show` prints the answer for people, and `method` is the one by which writers take it."""
        self.check(keywords, method)
        with self.reading.open(self.source) as place:
            if self.label is not None:
                (place.check_label if method in _SETS else place.check_ranking)(self.label)
            network = self._read(place, method)
            with watching() as progress:
                answer = ask(network, **keywords, progress=progress)
            self.print(answer, show)
            if answer.interrupted:
                note("Interrupted: this is the best so far, and nothing was written.")
                raise typer.Exit(INTERRUPTED)
            self.write(answer)
            self._store(place, answer.singles if method == "render_audit" else answer, method)

    def check(self, keywords: Mapping[str, Any], method: str = "render") -> None:
        """Refuse a destination that no writer's `method` serves now, not after the solve."""
        from cutset.formats.output import check_destination

        report, output = self.exports.report, self.exports.output
        if report and output and realpath(report) == realpath(output):
            raise InputError("--output and --report name the same file; give each its own")
        if report and isfile(report) and not report.lower().endswith((".html", ".htm")):
            raise InputError(f"--report would overwrite {report}; give a name ending in .html")
        for path, format in self.exports.files():
            self.refuse_overwriting(path, keywords)
            check_destination(path, format, method)

    def refuse_overwriting(self, path: str, keywords: Mapping[str, Any]) -> None:
        inputs = self.source, *self.reading.paths(), *map(keywords.get, _TABLES)
        if exists(path) and any(each and exists(each) and samefile(path, each) for each in inputs):
            raise InputError(f"{path} is an input of this command; write to another file")

    def load(self) -> "cutset.Network":
        with self.reading.open(self.source) as place:
            return self._read(place, "render")

    def print(self, answer: Any, show: Callable[[Any], None]) -> None:
        from cutset.cli.summary import print_caveats

        print_caveats(answer)
        if self.exports.as_json:
            print_json(answer.to_dict())
        else:
            show(answer)

    def write(self, answer: Any, curve: "list[cutset.Result] | None" = None) -> None:
        for path, format in self.exports.files():
            cutset.write(answer, path, format=format, curve=curve, command=self.command_line())
            note(f"Wrote {path}")

    def command_line(self) -> CommandLine:
        from cutset.stores import redacted

        def masked(words: list[str]) -> list[str]:
            return [redacted(word, known=[word]) for word in words]

        given = self.reading.given()
        given |= {off: True for on, off in _NEGATIONS.items() if given.get(on) is False}
        flags = flag_words({name: value for name, value in given.items() if value is not False})
        line = CommandLine(shlex.join(["cutset", *masked(sys.argv[1:])]))
        line.reading = masked([self.source, *flags])
        return line

    def _read(self, place: "Source", method: str) -> "cutset.Network":
        """Say what was read, and refuse a writer that could not mark a set on it."""
        from cutset.formats.output import check_network

        network = place.read()
        size = f"{counted(network.node_count, 'node')}, {counted(network.edge_count, 'edge')}"
        size += f" ({network.parallel_count:,} parallel)" if network.parallel_count else ""
        note("; ".join([f"Read {network.name or 'the network'}: {size}", *network.notes]))
        for path, format in self.exports.files() if method == "render" else ():
            check_network(network, path, format)
        return network

    def _store(self, place: "Source", answer: Any, method: str) -> None:
        label = self.label
        if label is not None and answer.status == "infeasible":
            note(f"There is no set to label, so {label!r} is left as it was.")
            label = None
        if label is not None:
            what = _SETS.get(method)
            (place.write_label if what else place.write_ranking)(label, answer)
            note(f"Stored {what or 'the ranking'} as label {label!r}")
        place.record_run(answer, label=label)
