"""``cutset runs``."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cutset.cli.flag_groups import with_groups
from cutset.cli.store_commands.open_store import opened
from cutset.cli.store_commands.stored_answers import print_set, value_of
from cutset.cli.store_flags import StoreAddress
from cutset.cli.terminal import JsonFlag, note, print_json, print_table, say
from cutset.words import flag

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

    with opened(address) as store:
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
    with opened(address) as store:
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
    words = [
        flag(name) if each is True else f"{flag(name)} {each}"
        for name, value in run.options.items()
        for each in (value if isinstance(value, list) else [value])
    ]
    text = " ".join(words)
    return text if widest is None or len(text) <= widest else text[: widest - 3] + "..."
