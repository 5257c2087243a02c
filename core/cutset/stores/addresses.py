"""Database URLs: telling them from paths, and keeping their passwords out of sight."""

import os
import re
from urllib.parse import quote, unquote

_SCHEME = r"[A-Za-z][A-Za-z0-9+._-]+://"
# People paste passwords unescaped, so one may hold any character, and ends at the last "@" of
# its word. Digits that end the host are a port, unless an "@" follows in the same word.
_PASSWORD = re.compile(rf"({_SCHEME}?[^\s:/\[]*:)(?:\S*@|(?!\d+(?:[/?\s]|$))[^@\n]*@)")
_SECRET = r"\w*(?:password|passwd|pwd|secret|token)"
_PARAMETER = re.compile(
    rf"""(?i)((?<![^?&;\s'"/]){_SECRET}\s*(?:=|%3D)\s*)(?:'(?:\\.|[^'])*'|\{{[^}}]*}}|[^&;\s]*)"""
)
_PARTS = re.compile(rf"({_SCHEME})([^:/\[]*):(.*)@([^@]*)", re.DOTALL)
# The query starts at the first "?key=" that follows a whole address. An "@" after it is then
# the query's own, unless only that "@" has a host and a database after it.
_HOST = r"(?:.*?@[^@/?]*|(?:\[[^\]]*]|[^:@/?]*)(?::\d+)?)"
_QUERY = re.compile(rf"({_SCHEME}{_HOST}(?:/[^@?]*|(?!.*@[^@&=]*/)))(\?[\w.-]+=.*)", re.DOTALL)
_KEYS = r"dbname|database|host(?:addr)?|server|port|user(?: id)?|uid|driver|dsn|data source|service"
_CONNECTION = re.compile(
    rf"(?i)(?:^|[\s;?&])(?:{_KEYS}|{_SECRET})\s*=|^[\w+.-]{{2,}}:(?:/|\d+(?:/|$)|\w+:/|.*@)"
    r"|\w\w://|\w:[^\s/\\]+@"
)


def redacted(text: str) -> str:
    """The text with the password of each URL in it masked.

    >>> redacted("cutset solve postgresql://ann:p@ss/word@db/grid --budget 3")
    'cutset solve postgresql://ann:***@db/grid --budget 3'
    """
    text = re.sub(rf"{_SCHEME}\S*", lambda url: "".join(_at_query(url[0])), text)
    return _PASSWORD.sub(r"\1***@", _PARAMETER.sub(r"\1***", text))


def is_url(target: object) -> bool:
    return isinstance(target, str) and re.match(_SCHEME, target) is not None


def is_connection_text(text: str) -> bool:
    """Whether this is another tool's way to name a server, or a mistyped URL."""
    return _CONNECTION.search(text) is not None


def shown(source: str) -> str:
    """A source as it may be printed, even if it is a mistyped URL.

    >>> shown("ann:secret@db/grid")
    'ann:***@db/grid'
    """
    if is_url(source) or not is_connection_text(source) or os.path.lexists(source):
        return redacted(source)
    return redacted(re.sub(r"(?s):(?!//).*@", ":***@", source))


def escaped(url: str) -> str:
    """The URL with its password and query percent-encoded, so no parser takes them for a host."""
    address, query = _at_query(url)
    if not (parts := _PARTS.fullmatch(address)):
        return address + query
    scheme, user, password, rest = parts.groups()
    return f"{scheme}{user}:{quote(unquote(password), safe='')}@{rest}{query}"


def _at_query(url: str) -> tuple[str, str]:
    parts = _QUERY.fullmatch(url)
    return (parts[1], parts[2].replace("@", "%40")) if parts else (url, "")
