"""`cutset.audit`: the questions that an engineer would ask first."""

from typing import Any, Unpack

from cutset import api, clock
from cutset.auditing.auditor import Auditor
from cutset.formats.input import read
from cutset.network import Network
from cutset.questions.audit import Audit
from cutset.questions.risk import NOT_TAKEN


def audit(
    network: Any,
    *,
    sources_fail: bool = False,
    switched: Any = None,
    **keywords: Unpack[api.Keywords],
) -> Audit:
    """Rank single links and sites, find the worst two and three links, and plan a defence.

    Takes the keywords of `solve` that do not concern budgets, costs or solvers. The objective is
    ``"delivery"`` if the network has sources and loads, and otherwise ``"pairs"``. The time limit
    is for all parts together, and 5 seconds by default.

    Parameters
    ----------
    sources_fail
        Let sources fail as sites, and the links that feed from them be among the worst sets.
    switched
        The same network with its open ties closed, for what switching cannot restore. Needed
        only if `network` has been read already.

    Examples
    --------
    >>> from cutset import Network
    >>> answer = audit(Network.from_edges(["ab", "bc", "ca", "cd"]))
    >>> answer.links.failures[0].edges, answer.sites.failures[0].nodes, answer.unproven
    ([('c', 'd')], ['c'], [])
    """
    api._refuse("audit", {name: keywords.get(name) for name in NOT_TAKEN})
    given, network = network, api._network(network, keywords)
    if switched is None and network._lacks_open_ties and not isinstance(given, Network):
        switched = read(given, open_links="keep", storage=keywords.get("storage"))
    auditor = Auditor(network, keywords)
    auditor.rank_singles(sources_fail)
    auditor.take_second_view(switched)
    auditor.find_worst_sets(sources_fail)
    auditor.plan_defence()
    return Audit(
        parts=auditor.parts,
        spared=tuple(auditor.spared),
        notes=tuple(auditor.notes),
        seconds=clock.now() - auditor.start,
        keywords=auditor.common | api._given(sources_fail=sources_fail),
        interrupted=auditor.interrupted,
    )
