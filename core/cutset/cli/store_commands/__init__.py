"""The commands that manage a store: import, networks, labels, runs and db."""

import typer

from cutset.cli.flag_groups import GroupedCommand, with_groups
from cutset.cli.store_commands import db, labels, networks, runs


def register(app: typer.Typer) -> None:
    app.command("import", cls=GroupedCommand)(with_groups(networks.import_network))
    for name, group in (("networks", networks), ("labels", labels), ("runs", runs), ("db", db)):
        app.add_typer(group.app, name=name)
