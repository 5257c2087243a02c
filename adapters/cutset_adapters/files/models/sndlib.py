"""Reads the nodes and links of an SNDlib network, in its native format or in XML."""

import re

from cutset import Network
from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import Draft, content_lines
from cutset_adapters.files.markup import elements
from cutset_adapters.files.models.model import unknown_version

_FIELDS = ("capacity", "capacity_cost", "routing_cost", "setup_cost")


def read_sndlib(file: InputFile) -> Network:
    draft = Draft(file)
    demands = _add_xml(draft) if file.text.lstrip().startswith("<") else _add_native(draft)
    if not draft.edge_count:
        remedy = (
            "name the network, and give this file as --demands" if demands else "fetch it whole"
        )
        raise file.error(f"it has no links; {remedy}")
    if demands:
        file.notes.append(
            f"for its {counted(demands, 'demand')}, both ways added up, give --demands {file.name}"
        )
    return draft.finish(strict=True, directions_known=False)


def _check_version(file: InputFile, version: str) -> None:
    if version != "1.0":
        raise unknown_version(file, f"SNDlib version {version}", "networks of version 1.0")


def _add_native(draft: Draft) -> int:
    """Returns the number of demands."""
    file, section, demands = draft.file, "", 0
    if head := re.search(r"type:\s*(\w+);\s*version:\s*(\S+)", file.head):
        _check_version(file, head[2] if head[1] == "network" else f"{head[2]} of a {head[1]}")
    for number, line in content_lines(file, ("#", "?")):
        name, *fields = re.findall(r"[^\s()]+", line.partition("#")[0]) or [""]
        if not name:
            section = ""
        elif not section:
            section = "" if ")" in line else name.upper()
        elif section == "NODES":
            draft.add_node(name, dict(zip("xy", fields, strict=False)), number)
        elif section == "LINKS":
            if len(fields) < 2:
                raise file.error("a link needs an id and two nodes; mend the line", number)
            data = dict(zip(_FIELDS, fields[2:], strict=False))
            draft.add_edge(fields[0], fields[1], data, number, id=name)
        demands += section == "DEMANDS" and bool(fields)
    if section in ("NODES", "LINKS"):
        raise file.error(f"the section {section} is never closed; fetch the whole file")
    return demands


def _add_xml(draft: Draft) -> int:
    file, demands = draft.file, 0
    for element in elements(file, ("network", "node", "link", "demand")):
        texts = {each.tag: each.text.strip() for each in element.descendants()}
        if element.tag == "network":
            _check_version(file, element.attributes.get("version", "1.0"))
        elif element.tag == "node":
            place = {axis: texts.get(axis) for axis in "xy"}
            draft.add_node(element.need("id", file), place, element.line)
        elif element.tag == "link":
            if not (texts.get("source") and texts.get("target")):
                raise file.error("<link> needs a <source> and a <target>; add them", element.line)
            installed = (each for each in element.children if each.tag == "preInstalledModule")
            own = {part.tag: part.text.strip() for each in installed for part in each.children}
            values = (
                own.get("capacity"),
                own.get("cost"),
                *map(texts.get, ("routingCost", "setupCost")),
            )
            data = dict(zip(_FIELDS, values, strict=True))
            name = element.attributes.get("id")
            draft.add_edge(texts["source"], texts["target"], data, element.line, id=name)
        demands += element.tag == "demand"
    return demands
