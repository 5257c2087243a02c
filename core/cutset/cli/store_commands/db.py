"""``cutset db``."""

import typer

from cutset.cli.flag_groups import with_groups
from cutset.cli.flags import StoreAddress
from cutset.cli.terminal import JsonFlag, print_json, say
from cutset.words import counted

app = typer.Typer(help="Look after the store itself.", no_args_is_help=True)


@app.command()
@with_groups
def status(address: StoreAddress, as_json: JsonFlag = False) -> None:
    """Show where the store is and its format version. Writes nothing."""
    with address.open_store() as store:
        found, networks = store.status(), len(store.networks())
    if as_json:
        print_json({"store": store.address, **found._asdict(), "networks": networks})
    elif found.version == 0:
        say(f"{store.address} is empty; it sets itself up at the first write")
    else:
        state = "up to date" if found.version == found.latest else "run cutset db upgrade"
        say(f"{store.address}: format {found.version}, {state}; {counted(networks, 'network')}")


@app.command()
@with_groups
def upgrade(address: StoreAddress) -> None:
    """Set the store up, or bring it to the latest format."""
    with address.open_store() as store:
        store.upgrade()
        say(f"{store.address}: format {store.status().version}, up to date")


@app.command()
@with_groups
def check(address: StoreAddress, as_json: JsonFlag = False) -> None:
    """Check the store's structure and every network's checksum. Exits with 1 on a fault."""
    with address.open_store() as store:
        faults = store.check()
    if as_json:
        print_json({"store": store.address, "faults": faults})
    else:
        for line in faults or [f"{store.address} is sound"]:
            say(line)
    if faults:
        raise typer.Exit(1)
