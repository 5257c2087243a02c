"""``cutset plugins``."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from cutset.cli.flags import option
from cutset.cli.terminal import JsonFlag, note, print_json, print_table, say, watching
from cutset.errors import CutsetError

if TYPE_CHECKING:
    from cutset.backends import Backend
    from cutset.registry import Plugin

app = typer.Typer(no_args_is_help=True, help="List and test the installed plugins.")


@app.command("list")
def list_plugins(as_json: JsonFlag = False) -> None:
    """Show each plugin's package, version, abilities and health.

    To switch off plugins, packages or single solvers, put their names, with commas between, in
    the variable CUTSET_DISABLE_PLUGINS.
    """
    from cutset.registry import installed

    registry = installed()
    plugins = [_describe(plugin) for plugin in registry.plugins]
    if as_json:
        print_json({"plugins": plugins})
    else:
        rows = [row for plugin in plugins for row in _rows(plugin)]
        print_table(["Plugin", "Package", "Health", "Gives", ""], rows)
    for clash in registry.clashes():
        note(f"warning: {clash}")


@app.command()
def check(
    name: Annotated[str, typer.Argument(help="A solver, or a plugin that gives solvers.")],
    cases: Annotated[int, option("N", "How many accepted problems to try; default 200.")] = 200,
) -> None:
    """Test a solver against brute force, and against its time limit."""
    from cutset.problem.options import whole_number
    from cutset.registry import installed
    from cutset.testing import check_solver

    registry = installed()
    named = [plugin for plugin in registry.plugins if name in (plugin.name, plugin.package)]
    owned = [solver for plugin in named for solver in plugin.parts.get("solvers", ())]
    for solver in owned or [registry.part("solvers", name)]:
        try:
            with watching():
                tally = check_solver(solver, whole_number("cases", cases, 1))
        except AssertionError as error:
            raise CutsetError(f"solver {solver.name!r} fails: {error}") from None
        say(
            f"Solver {solver.name!r} passes: {tally.solved} problems agree with brute force, "
            f"{tally.proven} of them proven; {tally.timed} larger ones ended in time."
        )


def _describe(plugin: "Plugin") -> dict[str, Any]:
    gives = [
        {
            "kind": kind.removesuffix("s"),
            "name": part.name,
            "summary": getattr(part, "summary", ""),
            "unavailable": _unavailable(part) if kind == "backends" else None,
        }
        for kind, parts in plugin.parts.items()
        for part in parts
    ]
    return {
        "name": plugin.name,
        "package": plugin.package,
        "version": plugin.version,
        "health": "off" if plugin.disabled else "broken" if plugin.fault else "ok",
        "fault": plugin.fault,
        "gives": gives,
    }


def _unavailable(backend: "Backend") -> str | None:
    from cutset.dispatch.choice import describe_fault

    try:
        return backend.unavailable()
    except Exception as error:
        return describe_fault(error)


def _rows(plugin: dict[str, Any]) -> list[list[str]]:
    head = [plugin["name"], f"{plugin['package']} {plugin['version']}", plugin["health"]]
    tails = [
        [f"{part['kind']} {part['name']}", part["unavailable"] or part["summary"]]
        for part in plugin["gives"]
    ] or [["", plugin["fault"] or ""]]
    return [(["", "", ""] if row else head) + tail for row, tail in enumerate(tails)]
