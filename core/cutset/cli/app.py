"""The tree of commands."""

import copy
from typing import Annotated

import typer

import cutset
from cutset.cli import batch, plugins, questions
from cutset.cli.compile import compile_all
from cutset.cli.flag_groups import GroupedCommand, with_groups
from cutset.cli.store_commands import db, labels, networks, runs

# Plain help, because loading Rich would double the time that `cutset --help` takes.
app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"cutset {cutset.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find the few nodes and links whose loss breaks a network most.

    Start with: cutset audit FILE
    """


for _name in ("audit", "solve", "evaluate", "curve", "rank", "harden", "risk", "explain"):
    app.command(cls=GroupedCommand)(with_groups(getattr(questions, _name)))
app.command(cls=GroupedCommand)(with_groups(batch.batch))
app.command("compile")(compile_all)
app.command("import", cls=GroupedCommand)(with_groups(networks.import_network))
for _group in (networks, labels, runs, db, plugins):
    app.add_typer(_group.app, name=_group.__name__.rpartition(".")[2])


def app_for(words: list[str]) -> typer.Typer:
    """The tree with only the command that is named first, since Typer builds every flag in it."""
    pruned = copy.copy(app)
    pruned.registered_groups = []
    pruned.registered_commands = [
        each
        for each in app.registered_commands
        if each.callback and [each.name or each.callback.__name__] == words[:1]
    ]
    return pruned if pruned.registered_commands else app
