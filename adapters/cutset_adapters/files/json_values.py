"""JSON from a file, with the limit on nesting and with messages for damage."""

import json
import re
from collections.abc import Generator
from contextlib import suppress
from typing import Any

from cutset.formats import MAX_DEPTH, InputFile

_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_COMMA = re.compile(r"[ \t\n]*,[ \t\n]*(?![ \t\n\]])")


def parse_json(file: InputFile, text: str, line: int | None = None) -> Any:
    """The value in `text`, which has the file's lines or lies on its `line`."""
    try:
        value = json.loads(text)
        if _SURROGATE.search(text):
            json.dumps(value, ensure_ascii=False).encode()  # finds half a surrogate pair
    except RecursionError:
        raise _too_deep(file) from None
    except ValueError as error:
        problem = f"the JSON is damaged ({getattr(error, 'msg', error)}); mend or re-export it"
        line = line or (getattr(error, "lineno", None) if _has_lines_of(file, text) else None)
        raise file.error(problem, line) from None
    return value


def streamed_list(file: InputFile, key: str) -> Generator[Any, None, Any]:
    """Yield the first items of the document's list `key`, and return the document without them.

    All of a large list at once would take several times the memory, and outgrow the cache.
    The last item, or the first with anything amiss, is left to `parse_json`.
    """
    text, decode = file.text, json.JSONDecoder().raw_decode
    found = re.search(rf'[{{,]\s*"{key}"\s*:\s*\[\s*', text)
    start = at = found.end() if found and not _SURROGATE.search(text) else 0
    with suppress(ValueError, RecursionError):
        json.loads(text[:start] + "]}")  # fails unless the list lies at the top
        while True:
            item, end = decode(text, at)
            if not (comma := _COMMA.match(text, end)):
                break
            at = comma.end()
            yield item
    rest = text[:start] + "\n" * text.count("\n", start, at) + text[at:]
    return parse_json(file, rest)


def json_object(file: InputFile, value: Any, what: str, line: int | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise file.error(f"{what} should be a JSON object; mend or re-export it", line)
    return value


def json_list(file: InputFile, value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise file.error(f"{what} should be a JSON list; mend or re-export it")
    return value


def within_depth(file: InputFile, data: dict[str, Any]) -> dict[str, Any]:
    """The attributes of one element, once none of them is found to nest too deep."""
    level: list[Any] = [data]
    for _ in range(MAX_DEPTH + 1):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if isinstance(inner, list | dict)
        ]
        if not level:
            return data
    raise _too_deep(file)


def _has_lines_of(file: InputFile, text: str) -> bool:
    return text.count("\n") == file.text.count("\n")


def _too_deep(file: InputFile) -> Exception:
    return file.error(f"values nest deeper than the limit of {MAX_DEPTH}")
