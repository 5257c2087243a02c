"""What the layer contract cannot see: circles within a layer, and the clutter at the top."""

from graphlib import TopologicalSorter
from pathlib import Path

import grimp

import cutset


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("cutset", exclude_type_checking_imports=True, cache_dir=None)
    imports = {each: graph.find_modules_directly_imported_by(each) for each in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules) > 50


def test_the_core_has_few_loose_modules():
    assert len(list(Path(cutset.__file__).parent.glob("*.py"))) <= 12
