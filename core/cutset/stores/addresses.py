"""Database URLs: telling them from paths, and keeping their passwords out of sight."""

import re
from urllib.parse import quote, unquote

_SCHEME = r"[A-Za-z][A-Za-z0-9+._-]+://"
# People paste passwords unescaped, so one may hold any character, and ends at the last "@" of
# its word. Digits that end the host are a port, unless an "@" follows in the same word.
_PASSWORD = re.compile(rf"({_SCHEME}?[^\s:/\[]*:)(?:\S*@|(?!\d+(?:[/?\s]|$))[^@\n]*@)")
_PARAMETER = re.compile(r"(?i)([?&;\s]\w*(?:password|passwd|pwd|secret|token)(?:=|%3D))[^&;\s]*")
_PARTS = re.compile(rf"({_SCHEME})([^:/\[]*):(?!\d+(?:/[^?@]*)?\?)(.*)@([^@]*)", re.DOTALL)


def redacted(text: str) -> str:
    """The text with the password of each URL in it masked.

    >>> redacted("cutset solve postgresql://ann:p@ss/word@db/grid --budget 3")
    'cutset solve postgresql://ann:***@db/grid --budget 3'
    """
    return _PASSWORD.sub(r"\1***@", _PARAMETER.sub(r"\1***", text))


def is_url(target: object) -> bool:
    return isinstance(target, str) and re.match(_SCHEME, target) is not None


def escaped(url: str) -> str:
    """The URL with its password percent-encoded, so that no parser takes part of it for a host."""
    if not (parts := _PARTS.fullmatch(url)):
        return url
    scheme, user, password, rest = parts.groups()
    return f"{scheme}{user}:{quote(unquote(password), safe='')}@{rest}"
