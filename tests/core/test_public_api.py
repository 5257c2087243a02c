"""Pins what programs may rely on. Lines may be added to public_api.txt, but never changed or lost.

``python -m tests.core.test_public_api`` prints the surface as it is now.
"""

import importlib
import inspect
from pathlib import Path

import typer

import cutset
from cutset.api import Keywords
from cutset.cli.app import app
from cutset.dispatch.explanation import Assessment, Explanation
from cutset.dispatch.ledger import Ledger, Solution
from cutset.dispatch.settings import Progress, Settings
from cutset.hooks import Hooks
from cutset.problem import Demands, Links
from cutset.registry import installed
from cutset.result import Impact
from cutset.structure import Forest, Structure
from cutset.testing.conformance import Tally

MODULES = ["", ".backends", ".flows", ".formats", ".graph", ".kernels", ".stores", ".testing"]
HANDED_OUT = [Assessment, Demands, Explanation, Forest, Hooks, Impact, Links, Progress]
HANDED_OUT += [Solution, Structure, Tally]


def function_lines(name, function):
    """One line for the positional parameters, and one for each keyword, so each can be added."""
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
    ]
    keywords = [each for each in parameters if each.kind == each.KEYWORD_ONLY]
    yield f"{name}({', '.join(str(each) for each in parameters if each not in keywords)})"
    yield from (f"{name}: {each}" for each in keywords)


def class_lines(name, kind):
    yield name
    for member in vars(kind).keys() | inspect.get_annotations(kind).keys():
        if not member.startswith("_"):
            value = getattr(kind, member, None)
            if inspect.isfunction(value) or inspect.ismethod(value):
                yield from function_lines(f"{name}.{member}", value)
            else:
                yield f"{name}.{member}"


def command_lines(name, command):
    yield name
    for each in command.params:
        if each.param_type_name == "option":
            yield from (f"{name} {flag}" for flag in [*each.opts, *each.secondary_opts])
    for child_name, child in getattr(command, "commands", {}).items():
        yield from command_lines(f"{name} {child_name}", child)


def surface():
    for module in (importlib.import_module(f"cutset{suffix}") for suffix in MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isfunction(value):
                yield from function_lines(path, value)
            elif inspect.isclass(value) and value.__name__ == name:
                yield from class_lines(path, value)
            else:
                yield path
    for kind in HANDED_OUT:
        yield from class_lines(kind.__name__, kind)
    line = cutset.Network.from_edges(["ab"])
    run = cutset.Run(Ledger(cutset.Problem.build(line), Settings.checked()), "", 0, 1)
    yield from (f"cutset.Run.{name}" for name in vars(run) if not name.startswith("_"))
    yield from (f"keyword {name}" for name in Keywords.__annotations__)
    yield from (f"JSON key {key}" for key in cutset.evaluate(line).to_dict())
    for plugin in installed().plugins:
        if plugin.package == "cutset":
            yield from (f"{k} {part.name}" for k, parts in plugin.parts.items() for part in parts)
    yield from command_lines("$ cutset", typer.main.get_command(app))


def test_the_public_surface_is_the_pinned_one():
    pinned = set(Path(__file__).with_name("public_api.txt").read_text().splitlines())
    current = set(surface())
    assert pinned - current == set(), "released names must keep working"
    assert current - pinned == set(), "pin new names, or make them private"


if __name__ == "__main__":
    print(*sorted(set(surface())), sep="\n")
