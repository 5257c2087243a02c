"""Lets commands share groups of flags, which Typer cannot do by itself."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any, ClassVar, get_type_hints

from typer.core import TyperCommand


@dataclasses.dataclass(frozen=True)
class Flags:
    """A group of flags. Subclasses are dataclasses whose fields are annotated for Typer."""

    title: ClassVar[str] = "Options"

    def given(self) -> dict[str, Any]:
        """The flags that differ from their defaults, as keywords."""
        values = {each: getattr(self, each.name) for each in dataclasses.fields(self)}
        return {each.name: value for each, value in values.items() if value != each.default}


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show each parameter whose type is a `Flags` group to Typer as the flags in it.

    A command's own parameter takes the place of a group's flag of the same name.
    """
    own = inspect.signature(command).parameters
    groups: dict[str, list[str]] = {}
    titles: dict[str, str] = {}
    parameters = []
    for name, parameter in own.items():
        group = parameter.annotation
        if isinstance(group, type) and issubclass(group, Flags):
            hints = get_type_hints(group, include_extras=True)
            fields = [each for each in dataclasses.fields(group) if each.name not in own]
            groups[name] = [each.name for each in fields]
            for part in (each for each in group.mro() if issubclass(each, Flags)):
                titles |= dict.fromkeys(inspect.get_annotations(part).keys() - own, part.title)
            parameters += [
                parameter.replace(name=each.name, default=each.default, annotation=hints[each.name])
                for each in fields
            ]
        else:
            parameters.append(parameter)

    @functools.wraps(command)
    def flattened(**values: Any) -> None:
        grouped = {
            name: own[name].annotation(**{flag: values.pop(flag) for flag in flags})
            for name, flags in groups.items()
        }
        command(**values, **grouped)

    by_keyword = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in parameters]
    flattened.__signature__ = inspect.Signature(by_keyword)  # type: ignore[attr-defined]
    flattened.__annotations__ = {each.name: each.annotation for each in parameters}
    flattened.titles = titles  # type: ignore[attr-defined]
    return flattened


class GroupedCommand(TyperCommand):
    """Lists each group of flags under its own title in the plain help."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        titles = getattr(self.callback, "titles", {})
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            title = "Arguments" if parameter.param_type_name == "argument" else Flags.title
            if record := parameter.get_help_record(ctx):
                sections.setdefault(titles.get(parameter.name, title), []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)
