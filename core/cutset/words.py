"""Small pieces of wording that messages share."""


def counted(count: int, noun: str) -> str:
    """As in "1 node" and "1,200 nodes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(number: float) -> str:
    """A number with thousands marked and no float noise."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.12g}"


def flag(keyword: str) -> str:
    """The command-line spelling of a keyword."""
    return "--" + keyword.replace("_", "-")
