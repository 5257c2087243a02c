"""``cutset runs``, and how the answer that a run or a label holds is printed."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cutset.cli.flag_groups import with_groups
from cutset.cli.flags import StoreAddress
from cutset.cli.terminal import JsonFlag, note, print_json, print_table, say
from cutset.words import flag_words

if TYPE_CHECKING:
    from cutset.stores import RunRecord

app = typer.Typer(help="The history of solves.", no_args_is_help=True)
_SHOWN = 50


@app.command("list")
@with_groups
def list_runs(
    address: StoreAddress,
    network: Annotated[
        str | None, typer.Argument(metavar="[NETWORK]", help="Only this network's runs.")
    ] = None,
    limit: Annotated[
        int | None, typer.Option(min=1, help=f"How many. Default: {_SHOWN}, or all with --json.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List runs, newest first."""
    from cutset.stores import redacted

    with address.open_store() as store:
        most = limit or (None if as_json else _SHOWN)
        runs = store.runs(network=network and redacted(network), limit=most)
    if as_json:
        print_json([_described(run) for run in runs])
    elif runs:
        outcome = ["status", "solver"]
        rows = [
            (
                run.id,
                run.created,
                run.network,
                _flags(run),
                value_of(run.result),
                *map(run.result.get, outcome),
                run.label,
            )
            for run in runs
        ]
        print_table(["run", "when", "network", "problem", "value", *outcome, "label"], rows)
        if limit is None and len(runs) == _SHOWN:
            note(f"These are the newest {_SHOWN}; --limit shows more.")
    else:
        say(f"No runs{' of that network' if network else ''} in {store.address}")


@app.command()
@with_groups
def show(
    run: Annotated[int, typer.Argument(metavar="RUN", help="A number from: cutset runs list")],
    address: StoreAddress,
    as_json: JsonFlag = False,
) -> None:
    """Show one run: its problem, its result and what made it."""
    with address.open_store() as store:
        found = store.run(run)
    if as_json:
        print_json(_described(found))
        return
    say(f"Run {found.id} on {found.network}, {found.created}, cutset {found.version}", bold=True)
    say(f"fingerprint {found.fingerprint}" + (f", label {found.label}" if found.label else ""))
    say(f"problem {_flags(found, widest=None)}")
    print_set(found.result)


def _described(run: "RunRecord") -> dict[str, Any]:
    return asdict(run) | {key: run.result.get(key) for key in ("solver", "seed")}


def _flags(run: "RunRecord", widest: int | None = 60) -> str:
    text = " ".join(flag_words(run.options))
    return text if widest is None or len(text) <= widest else text[: widest - 3] + "..."


def value_of(result: Mapping[str, Any]) -> Any:
    """A stored result's value, that of a ranking's worst failure, or a risk's expected loss."""
    return (result.get("failures") or [result])[0].get("value", result.get("loss"))


def print_set(result: Mapping[str, Any]) -> None:
    """Print a stored result: how good it is, then its elements or failures, one to a line."""
    figures = ("value", "baseline", "loss", "least", "most", "bound", "cost")
    keys = ("status", *figures, "solver", "seed")
    say(", ".join(f"{key} {result[key]}" for key in keys if result.get(key) is not None))
    for element in _elements(result):
        say(f"  {element}")
    for rank, failure in enumerate(result.get("failures", ()), 1):
        say(f"  {rank}. {', '.join(_elements(failure))}: value {failure['value']}")
    for rank, element in enumerate(result.get("elements", ()), 1):
        say(f"  {rank}. {', '.join(_elements(element))}: saving {element['saving']}")
    if "listed" in result:
        say(f"  ... of {result['listed']:,} failures")


def _elements(result: Mapping[str, Any]) -> Iterator[str]:
    yield from (f"node {node}" for node in result.get("nodes", ()))
    for edge in result.get("edges", ()):
        name = f" ({edge['id']})" if "id" in edge else ""
        yield f"edge {edge['source']} - {edge['target']}{name}"
