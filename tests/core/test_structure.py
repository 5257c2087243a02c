import networkx as nx
import pytest

import cutset


def structure(graph):
    return cutset.Problem.build(cutset.Network.from_networkx(graph)).structure


@pytest.mark.parametrize(
    ("graph", "name"),
    [
        (nx.empty_graph(1), "path"),
        (nx.path_graph(9), "path"),
        (nx.MultiGraph([(0, 1), (0, 1), (1, 2)]), "path"),
        (nx.star_graph(3), "tree"),
        (nx.Graph([(0, 1), (2, 3)]), "forest"),
        (nx.disjoint_union(nx.cycle_graph(3), nx.path_graph(2)), "series-parallel"),
        (nx.disjoint_union(nx.lollipop_graph(3, 2), nx.empty_graph(2)), "series-parallel"),
        (nx.ladder_graph(50), "series-parallel"),
        (nx.complete_graph(4), "width at most 3"),
        (nx.complete_graph(40), "general"),
        (nx.grid_2d_graph(60, 60), "general"),
    ],
)
def test_classes(graph, name):
    assert structure(graph).name == name


@pytest.mark.parametrize("seed", range(40))
def test_the_elimination_order_has_the_width_claimed(seed):
    graph = nx.gnm_random_graph(25, 15 + 2 * seed, seed=seed)
    found = structure(graph)
    assert (found.forest is not None) == nx.is_forest(graph)
    width = 0
    for node in found.elimination_order.tolist():
        around = list(graph[node])
        width = max(width, len(around))
        graph.add_edges_from(nx.complete_graph(around).edges)
        graph.remove_node(node)
    assert (len(graph), width) == (0, found.width)


def test_a_path_comes_in_its_own_order():
    network = cutset.Network.from_edges(["cd", "ab", "bc"])
    order = cutset.Problem.build(network).structure.forest.order
    assert "".join(network.ids[v] for v in order) in ("abcd", "dcba")
