"""What a column is for, going by its name. Every table and attribute is looked up here.

A column *has* a role if it bears the role's name, however that is written and with any unit:
``Load``, ``load_mw``, ``Cost (k$)``. It *looks like* one if it only holds a word of that field, as
``peak_demand`` and ``cost_per_km`` do. The first kind is used, and the second is pointed out.
"""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal

from cutset.errors import InputError
from cutset.network.column_names import neo4j_field, plain

Role = Literal[
    "cost", "load", "capacity", "reverse_capacity", "source_limit", "is_source", "one_way",
    "chance", "state",
]  # fmt: skip

PHRASES: dict[Role, str] = {
    "cost": "a cost",
    "load": "a load",
    "capacity": "a capacity",
    "reverse_capacity": "a capacity",
    "source_limit": "a source's limit",
    "is_source": "a mark of sources",
    "one_way": "a direction",
    "chance": "a chance",
    "state": "a state",
}
TWO_WAY_REMEDY = "put its opposite in a column 'one_way'"
# Patterns for runs of whole words. The first role that fits wins, so ``supply_cost`` is a cost.
_WORDS: dict[Role, str] = {
    "cost": "costs?|prices?|capex|kosten|preis|co[uû]t|coste?o?",
    "chance": "chance|prob(ability)?|unavailability|(failure|outage) rate",
    "state": (
        "status|state|(in|of) service|inservice|(in)?active|(en|dis)abled|open|closed|operable"
        "|lifecycle|energi[sz]ed|abandoned|retired|planned|decommissioned|obsolete|deleted"
    ),
    "source_limit": (
        "(source|supply|gen|generator) (limit|cap|capacity|max|[kmg]w)|max (supply|gen|output)"
        "|supply|generation|production|p ?max|pg"
    ),
    "load": "(peak|base|max|total)?(load|demand)s?|consumption|pd|p [kmg]w|customers",
    "capacity": (
        r"\w*capacit(y|ies)|cap|rating|rate a|ampacity|bandwidth|throughput|limit|[sp] nom"
        "|max (flow|[kmg]w|[km]va)|[kmg]bps|kapazit(ä|ae?)t"
    ),
    "one_way": "one ?way|two ?way|(uni|bi)?direction(al)?|directed|flow dir|check valve",
    "is_source": "sources?|slack|infeed|is (generator|reservoir|root)",
}
_MONEY = re.compile(r"[km]?(eur|euros?|usd|dollars?|gbp|chf|cad|aud|jpy|cny|inr|sek|nok|dkk|pln)?")
_PREFIXES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
# Each unit's kind, and its size among those of that kind. As in the models, an MVA counts as an MW.
_UNITS: dict[str, tuple[str, Fraction]] = {
    prefix + unit: (kind, Fraction(size))
    for kind, units in (("power", ("w", "va")), ("data", ("bps", "bits", "bit")))
    for unit in units
    for prefix, size in _PREFIXES.items()
} | {
    unit: ("flow", Fraction(litres) / seconds)
    for units, litres, seconds in (
        ("ls lps", 1, 1), ("lmin lpm", 1, 60), ("m3s cms", 1000, 1), ("m3h cmh", 1000, 3600),
        ("m3d cmd", 1000, 86400), ("mld", 10**6, 86400), ("gpm", "3.785411784", 60),
        ("mgd", "3785411.784", 86400), ("cfs", "28.316846592", 1),
    )
    for unit in units.split()
}  # fmt: skip
_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*")
# A share, or an amount for each unit of length, is not the amount itself.
_RELATIVE = re.compile(r"%|percent|\bp\.?u\b|(/|\bper )\s*(k?m|mi|miles?|ft)\b", re.IGNORECASE)


def column_for(role: Role, names: Iterable[str], where: str, *, guess: bool = False) -> str | None:
    """The column that has this role, if any. Two that have it alike are refused.

    With `guess`, one that only looks like it will do; say so if ``unit_of`` it is None.
    """
    names = list(names)
    units = {name: unit_of(name, role) for name in names}
    ranks = (
        [name for name in names if name == role],
        [name for name in names if units[name] == ""],
        [name for name in names if units[name]],
        [name for name in names if guess and looks_like(name) == role],
    )
    found = next((rank for rank in ranks if rank), [])
    if len(found) > 1:
        raise InputError(
            f"{where}: {found[0]!r} and {found[1]!r} both look like {PHRASES[role]}; "
            f"name the right one {role!r}"
        )
    return found[0] if found else None


def column_named(wanted: str, names: Iterable[str]) -> str | None:
    """The one column that the user means by `wanted`, who may leave out its case and its unit."""
    names, wanted = list(names), str(wanted)
    ranks = (
        (name for name in names if name == wanted),
        (name for name in names if str(name).casefold() == wanted.strip().casefold()),
        (name for name in names if plain(str(name)) == plain(wanted) != ""),
        (name for name in names if unit_of(name, wanted) is not None),
    )
    found = next(filter(None, map(list, ranks)), [])
    return found[0] if len(found) == 1 else None


def unit_of(name: str, stem: str) -> str | None:
    """The unit that follows `stem` in a name, as written; "" for none, None for another name."""
    name, wanted = neo4j_field(str(name))[0], plain(stem)
    if not wanted or _RELATIVE.search(name):
        return None
    bracketed = _BRACKETS.fullmatch(name)
    spelt = r"[\W_]*".join(map(re.escape, wanted))
    pattern = rf"(?:is)?[\W_]*{spelt}(?:s(?![a-z]))?(?:[ _]in[ _])?[\s_,./-]*(.*)"
    if not (parts := re.fullmatch(pattern, bracketed[1] if bracketed else name, re.IGNORECASE)):
        return None
    rest = parts[1].strip()
    if bracketed:
        return None if plain(rest) else bracketed[2].strip()
    is_unit = _MONEY.fullmatch(plain(rest)) if "cost" in wanted else _key(rest) in _UNITS
    return rest if is_unit or not plain(rest) else None


def unit_in(name: str) -> str:
    """The unit that ends any name, as written, or ""."""
    if bracketed := _BRACKETS.fullmatch(name):
        return bracketed[2].strip()
    tails = (name[gap.end() :] for gap in re.finditer(r"[\s_/]+|(?<=[a-z])(?=[A-Z])", name))
    return next((tail for tail in tails if _key(tail) in _UNITS), "")


def conversion(unit: str, into: str) -> Fraction | None:
    """How many of `into` make one `unit`; None if that is not known."""
    if _key(unit) == _key(into):
        return Fraction(1)
    one, other = _UNITS.get(_key(unit)), _UNITS.get(_key(into))
    # A capital B may mean bytes.
    if one and other and one[0] == other[0] and ("B" in unit) == ("B" in into):
        return one[1] / other[1]
    return None


def looks_like(name: str) -> Role | None:
    """The role that a name has or hints at."""
    own = next((role for role in PHRASES if unit_of(name, role) is not None), None)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", neo4j_field(str(name))[0]).lower()
    hinted = (role for role, words in _WORDS.items() if re.search(rf"\b(?:{words})\b", spaced))
    return own or next(hinted, None)


def marks_two_way(name: str) -> bool:
    """Whether a column of directions says the opposite of ``one_way``."""
    return re.search("twoway|bidirect", plain(name)) is not None


def unused_notes(names: Iterable[str], place: str) -> list[str]:
    """For the columns of a small table that nothing took: a note on each that may matter."""
    return [
        f"did not use {name!r} in {place}, which looks like {PHRASES[role]}"
        for name in names
        if (role := looks_like(name))
    ]


def _key(unit: str) -> str:
    return plain(unit.replace("³", "3")).replace("per", "")
