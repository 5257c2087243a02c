"""Python objects as networks. Each is known by its traits, so its package is never imported."""

from dataclasses import replace
from typing import Any

import numpy as np

from cutset.clock import collector_paused
from cutset.errors import InputError
from cutset.network import Network, column_names
from cutset.network.networkx_bridge import parts_of
from cutset.registry import installed
from cutset.tables.input_file import InputFile


@collector_paused()
def converted(value: Any, file: InputFile) -> Network:
    """`file` is empty: it carries a name for messages, the user's choices and the notes."""
    for reader in installed().parts("readers").values():
        network: Network | None = (
            reader.convert(value, file) if hasattr(reader, "convert") else None
        )
        if network is not None:
            return network
    for trait, convert in (
        ("is_multigraph", _from_networkx),
        ("itertuples", _from_frame),
        ("tocoo", _from_matrix),
        ("get_edgelist", _from_igraph),
    ):
        if hasattr(value, trait):
            return convert(value, file)
    raise InputError(
        f"a {type(value).__name__} is not a network; pass a path, a NetworkX or igraph graph, a "
        "DataFrame of edges, a SciPy sparse matrix, a pandapower, PyPSA or WNTR model, or "
        "cutset.Network.from_edges(pairs)"
    )


def _from_networkx(graph: Any, file: InputFile) -> Network:
    """Whoever built a graph meant its edges, so one out of service is kept unless asked."""
    parts, position = parts_of(graph), {node: at for at, node in enumerate(graph)}
    edges, nodes = parts.pop("edges"), list(parts.pop("nodes"))
    tails, heads = ([position[edge[side]] for edge in edges] for side in (0, 1))
    network = file.network(nodes, tails, heads, open_links="keep", **parts)
    return replace(network, _keyed=graph.is_multigraph())


def _from_frame(frame: Any, file: InputFile) -> Network:
    if len(frame) > 1 and frame.index.tolist() == frame.columns.tolist():
        raise file.error(
            "its rows and columns have the same labels, as in a matrix; "
            "pass networkx.from_pandas_adjacency(frame), or name its columns source and target"
        )
    if frame.index.nlevels > 1:  # OSMnx keeps the ends there
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), None)
    data = {str(name): column.tolist() for name, column in cells.items()}
    if len(data) < len(frame.columns):
        raise file.error("two of its columns have the same name; rename one")
    given = file._hints.from_column, file._hints.to_column
    try:
        pair = column_names.end_columns(list(data), *given, where=file.name, values=data)
    except InputError as error:
        raise InputError(f"{error}, as in cutset.read(frame, from_column=, to_column=)") from None
    file.notes.append(column_names.columns_note("ends", *pair))
    index: dict[Any, int] = {}
    ends = []
    for label, *row in zip(frame.index, *map(data.pop, pair), strict=True):
        try:
            ends.append([index.setdefault(node, len(index)) for node in row])
        except TypeError:
            raise file.error(f"an end in row {label!r} cannot be an id; use text") from None
        if None in index:
            raise file.error(f"an end in row {label!r} is blank; fill it in or drop the row")
    edge_ids = frame.index.tolist() if frame.index.is_unique else None
    for name in column_names.usual_edge_ids(list(data)):
        if len(set(map(str, data[name]))) == len(frame) and None not in data[name]:
            file.notes.append(column_names.columns_note("edge ids", name))
            edge_ids = data.pop(name)
            break
    tails, heads = np.array(ends, np.int64).reshape(-1, 2).T
    return file.network(list(index), tails, heads, edge_data=data, edge_ids=edge_ids, directed=None)


def _from_matrix(matrix: Any, file: InputFile) -> Network:
    """An entry other than 0 is an edge, and one link with its mirror image."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise file.error(f"its shape is {matrix.shape}; an adjacency matrix is square")
    entries = matrix.tocsr().tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return file.network(
        range(matrix.shape[0]),
        entries.row,
        entries.col,
        edge_data={"weight": entries.data},
        directed=True,
    )


def _from_igraph(graph: Any, file: InputFile) -> Network:
    nodes, edges = (
        {name: each[name] for name in each.attributes()} for each in (graph.vs, graph.es)
    )
    ids = list(range(graph.vcount()))
    if "name" in nodes and len(set(nodes["name"]) - {None}) == len(ids):
        ids = nodes.pop("name")
    tails, heads = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2).T
    return file.network(
        ids,
        tails,
        heads,
        node_data=nodes,
        edge_data=edges,
        edge_ids=range(graph.ecount()),
        directed=graph.is_directed(),
        undirected=not graph.is_directed(),
    )
