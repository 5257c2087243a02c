"""The groups of flags that commands share."""

from dataclasses import dataclass, field, fields, make_dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

import cutset
from cutset.cli.flag_groups import Flags
from cutset.objectives import OBJECTIVES, Objective
from cutset.questions.risk import NOT_TAKEN

if TYPE_CHECKING:
    from cutset.stores import Source, Store


def option(metavar: str | None, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


@dataclass(frozen=True)
class LimitFlags(Flags):
    title = "The problem"

    # Amounts stay text, so that decimals stay exact.
    budget: Annotated[
        str | None,
        option("B", "Limit on the total cost of what is removed; each costs 1 by default."),
    ] = None
    node_budget: Annotated[str | None, option("B", "Limit for nodes, with --edge-budget.")] = None
    edge_budget: Annotated[str | None, option("B", "Limit for edges, with --node-budget.")] = None


@dataclass(frozen=True)
class BudgetFlags(LimitFlags):
    goal: Annotated[
        str | None, option("V", "Find the cheapest set that brings the objective to V or better.")
    ] = None


@dataclass(frozen=True)
class ProblemFlags(Flags):
    """These, the limits and the effort are keywords of `cutset.solve`."""

    title = "The problem"

    max_count: Annotated[int | None, option("K", "Limit on the number removed.")] = None
    remove: Annotated[
        Literal["nodes", "edges", "both", "groups"] | None,
        option(None, "What may be removed; default nodes."),
    ] = None
    node_cost: Annotated[str | None, option("NAME", "Attribute with each node's cost.")] = None
    edge_cost: Annotated[str | None, option("NAME", "Attribute with each edge's cost.")] = None
    protect: Annotated[
        list[str] | None, option("ID", "A node that cannot be removed. Repeatable.")
    ] = None
    protect_edge: Annotated[
        list[str] | None, option("U,V", "An edge that cannot be removed, or its id. Repeatable.")
    ] = None
    groups: Annotated[
        str | None, option("FILE", "Table of what fails together: group, and node or edge.")
    ] = None
    group_by: Annotated[
        str | None, option("NAME", "Attribute that nodes or edges which fail together share.")
    ] = None
    valves: Annotated[
        str | None, option("FILE", "Table of link,node for each valve; whole segments fail.")
    ] = None
    objective: Annotated[
        Objective | None,
        option(None, f"What to seek: {', '.join(each.aim for each in OBJECTIVES.values())}."),
    ] = None
    sources: Annotated[
        list[str] | None, option("ID", "A source, for --objective supply or delivery. Repeatable.")
    ] = None
    node_weight: Annotated[
        str | None, option("NAME", "Attribute with each node's customers, load or importance.")
    ] = None
    capacity: Annotated[
        str | None,
        option("NAME", "Attribute with each link's capacity, for delivery; default capacity."),
    ] = None
    source_limit: Annotated[
        str | None,
        option("NAME", "Attribute with what each node can give; default source_limit."),
    ] = None
    one_way: Annotated[
        str | None,
        option(
            "NAME|all|none",
            "Links that carry only from their first end to their second. "
            "Default: the attribute one_way for delivery, none for supply.",
        ),
    ] = None
    demands: Annotated[
        str | None, option("FILE", "Table of source,target,demand; other pairs count 0.")
    ] = None
    min_hops: Annotated[int | None, option("L", "Count only pairs at least L hops apart.")] = None
    max_hops: Annotated[int | None, option("L", "Count only pairs at most L hops apart.")] = None
    maximize: Annotated[
        bool,
        typer.Option(
            "--maximize", help="Remove exactly --budget elements, keeping the most pairs."
        ),
    ] = False
    shape: Annotated[
        Literal["any", "connected", "path"] | None,
        option(None, "What the removed nodes must form; default any."),
    ] = None


@dataclass(frozen=True)
class EffortFlags(Flags):
    title = "Solving"

    solver: Annotated[str | None, option("NAME", "Use this solver; automatic by default.")] = None
    backend: Annotated[
        str | None, option("NAME", "Use integer programming on this backend: highs, scip, ...")
    ] = None
    time_limit: Annotated[float | None, option("S", "Seconds to spend; default 10.")] = None
    seed: Annotated[int | None, option("N", "Seed of every random choice; default 0.")] = None
    iterations: Annotated[
        int | None, option("N", "End the search after N rounds, so that reruns agree.")
    ] = None
    threads: Annotated[int | None, option("N", "Cores to use; default all.")] = None
    memory_limit: Annotated[
        int | None, option("MB", "Memory for a solver's tables; default 1500.")
    ] = None


def _without_attacker(group: type[Flags]) -> Any:
    """The group without the flags that concern an attacker."""
    kept = [each for each in fields(group) if each.name not in NOT_TAKEN]
    own = [(each.name, each.type, field(default=each.default)) for each in kept]
    namespace = {"title": group.title}
    return make_dataclass(group.__name__, own, bases=(Flags,), namespace=namespace, frozen=True)


if TYPE_CHECKING:
    PlainProblemFlags = Flags
    PlainEffortFlags = Flags
else:
    PlainProblemFlags = _without_attacker(ProblemFlags)
    PlainEffortFlags = _without_attacker(EffortFlags)


@dataclass(frozen=True)
class FileFlags(Flags):
    """How to read a file. Each is a keyword of `cutset.read`."""

    title = "Files"

    nodes: Annotated[
        str | None, option("FILE", "Table of nodes: an id and attributes in each row.")
    ] = None
    edges: Annotated[
        list[str] | None, option("FILE", "One more table of the network's edges. Repeatable.")
    ] = None
    format: Annotated[
        str | None, option("NAME", "The file's format, if its content does not tell.")
    ] = None
    from_column: Annotated[str | None, option("NAME", "Column with one end of each edge.")] = None
    to_column: Annotated[str | None, option("NAME", "Column with the other end.")] = None
    id_column: Annotated[str | None, option("NAME", "Column with each node's id.")] = None
    encoding: Annotated[str | None, option("NAME", "Text encoding, such as cp1250.")] = None
    delimiter: Annotated[
        str | None, option("CHAR", "What separates columns: a character, tab or space.")
    ] = None
    decimal: Annotated[str | None, option("MARK", "The decimal mark: point or comma.")] = None
    header: Annotated[
        bool | None,
        typer.Option(
            "--header/--no-header",
            help="Whether the edge table starts with column names.",
            show_default=False,
        ),
    ] = None
    header_file: Annotated[
        str | None, option("FILE", "The edge table's column names, kept in their own file.")
    ] = None
    sheet: Annotated[
        str | None, option("NAME", "The workbook's sheet of edges, or the map's layer of lines.")
    ] = None
    open_links: Annotated[
        str | None,
        option(
            "keep|drop",
            "Links that are open, shut or out of service. Default: drop, but keep for water.",
        ),
    ] = None
    out_of_service: Annotated[
        list[str] | None,
        option("COLUMN=V1,V2", "Leave out the rows that hold one of these values. Repeatable."),
    ] = None
    storage: Annotated[
        str | None,
        option("keep|drop", "Whether tanks and batteries are sources. Each format has a default."),
    ] = None
    directed: Annotated[
        bool | None,
        typer.Option(
            "--directed/--undirected",
            help="Whether the rows u,v and v,u are one link, or two.",
            show_default=False,
        ),
    ] = None
    snap: Annotated[
        float | None, option("DISTANCE", "In a map, join line ends that lie this close.")
    ] = None
    split_lines: Annotated[
        bool,
        typer.Option("--split-lines", help="In a map, split a line where another ends on it."),
    ] = False
    model_root: Annotated[
        str | None, option("FOLDER", "Let a script include files from anywhere in this folder.")
    ] = None


@dataclass(frozen=True)
class StoreAddress(Flags):
    """Which store."""

    title = "Databases"

    store: Annotated[
        str | None,
        option(
            "URL",
            "Where imported networks and runs are kept. "
            "Default: CUTSET_STORE, else a SQLite file in your data folder.",
        ),
    ] = None
    database: Annotated[str | None, option("NAME", "Neo4j: the database to use.")] = None

    def open_store(self, context: typer.Context | None = None) -> "Store":
        """Open the store. Flags count before the subcommand too: ``networks --store URL list``."""
        outer = context.parent.params if context and context.parent else {}
        return cutset.open_store(
            self.store or outer.get("store"), database=self.database or outer.get("database")
        )


@dataclass(frozen=True)
class ReadingFlags(StoreAddress, FileFlags):
    """How to read a SOURCE: a file, a network in a store, or a URL's own data in place."""

    edges_table: Annotated[
        list[str] | None, option("TABLE", "SQL: a table or view of edges. Repeatable.")
    ] = None
    nodes_table: Annotated[str | None, option("TABLE", "SQL: the table or view of nodes.")] = None
    node_label: Annotated[
        list[str] | None, option("LABEL", "Neo4j: read nodes with this label. Repeatable.")
    ] = None
    rel_type: Annotated[
        list[str] | None, option("TYPE", "Neo4j: read relationships of this type. Repeatable.")
    ] = None
    key: Annotated[
        str | None, option("PROPERTY", "Neo4j: the property that holds each node's id.")
    ] = None
    edge_key: Annotated[
        str | None, option("NAME", "The column or property that holds each edge's id.")
    ] = None
    edges_query: Annotated[
        str | None, option("QUERY", "Your own SELECT or read-only Cypher for the edges.")
    ] = None
    nodes_query: Annotated[
        str | None, option("QUERY", "Your own SELECT or read-only Cypher for the nodes.")
    ] = None
    name: Annotated[
        str | None, option("NAME", "With a query: the network under which its labels are kept.")
    ] = None

    def given(self) -> dict[str, Any]:
        given = {name: value for name, value in super().given().items() if value != []}
        if len(self.edges_table or ()) == 1:  # other people's stores may expect one name
            [given["edges_table"]] = given["edges_table"]
        return given

    def open(self, source: str) -> "Source":
        return cutset.open_source(source, **self.given())

    def paths(self) -> list[str]:
        """The files that are read beside SOURCE."""
        return list(filter(None, [self.nodes, self.header_file, *(self.edges or ())]))
