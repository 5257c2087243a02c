"""Streams the elements of an XML file, with line numbers and without entities."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from cutset.formats import MAX_DEPTH, InputFile

_BLOCK = 2**20
_BOOLEANS = {"true": True, "false": False, "1": True, "0": False}


@dataclass(slots=True, eq=False)
class Element:
    """An element, its tag without any namespace."""

    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def need(self, name: str, file: InputFile) -> str:
        if name not in self.attributes:
            raise file.error(f"<{self.tag}> has no {name!r}; add one", self.line)
        return self.attributes[name]


def elements(file: InputFile, tags: Container[str]) -> Iterator[Element]:
    """Each element with one of these tags as it closes, cut loose so that memory stays flat."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    text = file.text.lstrip()
    skipped = file.text.count("\n", 0, len(file.text) - len(text))
    stack = [Element("", {}, 0, None)]
    closed: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber + skipped
        if len(stack) > MAX_DEPTH:
            raise file.error(f"elements nest deeper than the limit of {MAX_DEPTH}", line)
        stack.append(Element(tag.rpartition(":")[2], attributes, line, stack[-1]))

    def end(_: str) -> None:
        element = stack.pop()
        (closed if element.tag in tags else stack[-1].children).append(element)

    def characters(data: str) -> None:
        if stack[-1].tag not in ("graph", "nodes", "edges"):  # these gather only indentation
            stack[-1].text += data

    def refuse_entity(*_: Any) -> None:
        problem = "XML entities are not allowed, as they can expand without end; remove them"
        raise file.error(problem, parser.CurrentLineNumber + skipped)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = characters, refuse_entity
    for offset in range(0, len(text) + 1, _BLOCK):
        try:
            parser.Parse(text[offset : offset + _BLOCK], offset + _BLOCK > len(text))
        except expat.ExpatError as error:
            problem = f"the XML is damaged ({expat.ErrorString(error.code)}); mend or re-export it"
            raise file.error(problem, error.lineno + skipped) from None
        yield from closed
        closed.clear()


def typed(text: str, kind: str | None) -> Any:
    """A value as its declared type. One that does not fit stays text, for the core to name."""
    try:
        if kind in ("int", "long", "integer"):
            return int(text)
        if kind in ("float", "double"):
            return float(text)
    except ValueError:
        return text.strip() or None
    return _BOOLEANS.get(text.strip().lower(), text) if kind == "boolean" else text
