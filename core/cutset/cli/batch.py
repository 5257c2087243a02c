"""``cutset batch``."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cutset.cli.course import Course
from cutset.cli.flags import BudgetFlags, EffortFlags, ProblemFlags, ReadingFlags, option
from cutset.cli.terminal import JsonFlag, StatusLine, note, print_json, print_table
from cutset.errors import INTERRUPTED, InputError
from cutset.words import counted, listed

if TYPE_CHECKING:
    from cutset.batch.schedule import Finished
    from cutset.network import Network

_LONGEST_RANGE = 10_000
_BAR_WIDTH = 30
_SHOWN = ("source", "budget", "status", "value", "bound", "cost", "solver", "seed")
_WRITTEN = (*_SHOWN, "baseline", "graph_class", "seconds", "nodes", "edges", "error")


def batch(
    places: Annotated[  # under the name `sources`, it would hide the flag --sources
        list[str], typer.Argument(metavar="SOURCE...", help="Files, imported names or URLs.")
    ],
    budget: Annotated[
        list[str] | None, option("LIST", "Budgets, as in 5 or 1-10 or 2,4,8. Repeatable.")
    ] = None,
    seed: Annotated[
        list[str] | None, option("LIST", "Seeds, as in 0-4; the best answer of them is kept.")
    ] = None,
    *,
    limits: BudgetFlags,
    problem: ProblemFlags,
    effort: EffortFlags,
    threads: Annotated[int, option("N", "Cores for each job; default 1.")] = 1,
    workers: Annotated[int | None, option("N", "Local processes; default one a core.")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Run on this Dask cluster.")] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Solve again what the store already holds.")
    ] = False,
    as_json: JsonFlag = False,
    output: Annotated[str | None, option("FILE", "Write the table as .csv or .json.")] = None,
    reading: ReadingFlags,
) -> None:
    """Solve many networks, at several budgets or seeds.

    Each answer is stored as it comes, so running the same command again resumes.
    """
    from cutset.batch.pools import DaskPool, LocalPool
    from cutset.batch.schedule import Batch
    from cutset.dispatch.settings import usable_cores
    from cutset.problem.options import whole_number
    from cutset.stores import open_store

    if workers is not None and scheduler is not None:
        raise InputError("--workers and --scheduler contradict; give only one")
    scenarios = _scenarios(budget or [], seed or ["0"])
    keywords = _keywords(limits.given() | problem.given(), effort.given(), scenarios, threads)
    if workers is None:
        workers = max(usable_cores() // threads, 1)
    if output is not None:
        for source in places:
            Course(source, reading).refuse_overwriting(output, problem.given())
        _check_table_destination(output)

    def read(source: str) -> "Network":
        with reading.open(source) as place:
            return place.read()

    work = Batch(list(dict.fromkeys(places)), scenarios, keywords, read)
    pool = DaskPool(scheduler) if scheduler else LocalPool(whole_number("workers", workers, 1))
    with closing(pool), open_store(reading.store) as store:
        total = len(work.sources) * len(scenarios)
        finished = _watch(work.run(pool, store, resume=not fresh), total)
    rows = _rows(finished, work.sources, scenarios, keywords)
    if as_json:
        print_json({"results": rows})
    else:
        _print_rows(rows)
    _conclude(finished, total, rows, output)


def _scenarios(budgets: list[str], seeds: list[str]) -> list[dict[str, Any]]:
    from cutset.problem.amounts import parse_option, plain

    amounts = [parse_option("--budget", text) for text in _expand("--budget", budgets)]
    if None in amounts:
        raise InputError("--budget is infinite; give a number, zero or more")
    numbers = _expand("--seed", seeds)
    if not all(text.isdecimal() for text in numbers):
        raise InputError("--seed takes whole numbers, as in 3 or 0-4 or 1,5")
    limits = [{"budget": plain(each)} for each in dict.fromkeys(amounts) if each is not None]
    distinct_seeds = dict.fromkeys(map(int, numbers))
    return [{**limit, "seed": seed} for limit in limits or [{}] for seed in distinct_seeds]


def _expand(flag: str, lists: list[str]) -> list[str]:
    items = []
    for item in (part.strip() for text in lists for part in text.split(",")):
        if match := re.fullmatch(r"(\d{1,18})(?:-|\.\.)(\d{1,18})", item):
            numbers = range(int(match[1]), int(match[2]) + 1)
            if not 0 < len(numbers) <= _LONGEST_RANGE:
                raise InputError(f"{flag} {item} must rise, by at most {_LONGEST_RANGE:,}")
            items += [str(number) for number in numbers]
        elif re.match(r"0\d", item):
            raise InputError(f"{flag}: commas part the items of a list; write 1000, not 1,000")
        else:
            items.append(item)
    return items


def _keywords(
    options: dict[str, Any], effort: dict[str, Any], scenarios: list[dict[str, Any]], threads: int
) -> dict[str, Any]:
    """Check the flags once, here, rather than once in each job."""
    from cutset.dispatch.choice import eligible_solvers
    from cutset.dispatch.settings import Settings
    from cutset.problem.demands import DemandRows
    from cutset.problem.groups.lists import GroupRows
    from cutset.problem.groups.valves import ValveRows
    from cutset.problem.options import checked, require_limit

    require_limit(checked(options | {"budget": scenarios[0].get("budget")}))
    eligible_solvers(Settings.checked(**effort, threads=threads))
    for name, rows in (("demands", DemandRows), ("groups", GroupRows), ("valves", ValveRows)):
        if name in options:  # workers may not see this machine's files
            options[name] = rows(options[name])
    return options | effort | {"threads": threads}


def _watch(jobs: "Iterator[Finished]", total: int) -> "list[Finished]":
    """Collect jobs under a progress bar, until the last or Ctrl-C."""
    line, finished = StatusLine(), []
    try:
        for job in jobs:
            finished.append(job)
            bar = "#" * (_BAR_WIDTH * len(finished) // total)
            line.show(f"[{bar:<{_BAR_WIDTH}}] {len(finished):,} of {counted(total, 'job')}")
    except KeyboardInterrupt:
        pass
    finally:
        line.clear()
    return finished


def _rows(
    finished: "list[Finished]",
    sources: Sequence[str],
    scenarios: list[dict[str, Any]],
    keywords: dict[str, Any],
) -> list[dict[str, Any]]:
    from cutset.batch.schedule import best_of_seeds
    from cutset.objectives import sign_of
    from cutset.stores.addresses import shown

    groups: dict[tuple[str, Any], list[Finished]] = {
        (source, scenario.get("budget")): [] for source in sources for scenario in scenarios
    }
    for job in finished:
        masked = job._replace(source=shown(job.source))
        groups[job.source, job.scenario.get("budget")].append(masked)
    sign = sign_of(keywords.get("objective", "pairs"), bool(keywords.get("maximize")))
    rules: dict[str, Any] = {"by_cost": "goal" in keywords, "sign": sign}
    return [best_of_seeds(jobs, **rules) for jobs in groups.values() if jobs]


def _conclude(
    finished: "list[Finished]", total: int, rows: list[dict[str, Any]], output: str | None
) -> None:
    from cutset.stores.addresses import shown

    sources_by_note: dict[str, dict[str, None]] = {}
    for job in finished:
        for text in job.outcome.notes:
            sources_by_note.setdefault(text, {})[shown(job.source)] = None
    for text, sources in sources_by_note.items():
        note(f"note: {listed(sources, 3)}: {text}")
    for warning in dict.fromkeys(text for job in finished for text in job.outcome.warnings):
        note(f"warning: {warning}")
    for failure in dict.fromkeys((row["source"], row["error"]) for row in rows if row["error"]):
        note("error: {}: {}".format(*failure))
    failed = sum(job.outcome.result is None for job in finished)
    resumed = sum(job.resumed for job in finished)
    solved = len(finished) - failed - resumed
    note(
        f"{counted(total, 'job')}: {solved:,} solved, {resumed:,} already stored, {failed:,} failed"
    )
    if len(finished) < total:
        note("Interrupted: run the same command again to resume.")
        raise typer.Exit(INTERRUPTED)
    if output is not None:
        _write_rows(rows, output)
        note(f"Wrote {output}")
    if failed:
        raise typer.Exit(1)


def _print_rows(rows: list[dict[str, Any]]) -> None:
    def cells(row: dict[str, Any]) -> list[Any]:
        edges = (f"{edge['source']} -- {edge['target']}" for edge in row.get("edges", ()))
        names = [*row.get("nodes", ()), *edges]
        return [*map(row.get, _SHOWN), listed(names, 4)]

    print_table([*map(str.capitalize, _SHOWN), "Remove"], map(cells, rows))


def _check_table_destination(path: str) -> None:
    from cutset.formats.output import check_destination

    if Path(path).suffix.lower() not in (".csv", ".json"):
        raise InputError(f"--output {path}: a batch is written as .csv or .json")
    check_destination(path)


def _write_rows(rows: list[dict[str, Any]], path: str) -> None:
    from cutset.formats.output import replace_file, write_table

    if Path(path).suffix.lower() == ".json":
        replace_file(path, json.dumps({"results": rows}))
    else:
        write_table(path, _WRITTEN, ([_cell(row.get(key)) for key in _WRITTEN] for row in rows))


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
