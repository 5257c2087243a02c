"""JSON from a file, with the limit on nesting and with messages for damage."""

import json
import re
from typing import Any

from cutset.formats import MAX_DEPTH, InputFile


def parse_json(file: InputFile, text: str, line: int | None = None) -> Any:
    """The value in `text`, which is the file's or lies on its `line`."""
    try:
        value = json.loads(text)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(value, ensure_ascii=False).encode()  # finds half a surrogate pair
    except RecursionError:
        raise _too_deep(file) from None
    except ValueError as error:
        problem = f"the JSON is damaged ({getattr(error, 'msg', error)}); mend or re-export it"
        line = line or (getattr(error, "lineno", None) if text is file.text else None)
        raise file.error(problem, line) from None
    return value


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


def _too_deep(file: InputFile) -> Exception:
    return file.error(f"values nest deeper than the limit of {MAX_DEPTH}")
