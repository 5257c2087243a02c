"""The budget curve, as SVG."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any, NamedTuple

from cutset import Result
from cutset.formats import figure
from cutset_adapters.report.wording import measure, title_of

_LINE, _OPEN, _MUTED = "#3568d4", "#d98a10", "#7a8494"
_LEFT, _RIGHT, _BOTTOM = 46, 14, 40


class Axis(NamedTuple):
    """Maps 0 and `top` to the pixels `start` and `end`."""

    top: float
    start: float
    end: float

    def at(self, value: Any) -> float:
        return round(self.start + float(value) / self.top * (self.end - self.start), 1)


class Point(NamedTuple):
    amount: Any
    value: float
    bound: float | None
    proven: bool


def points_of(results: Sequence[Result]) -> list[Point]:
    return [
        Point(
            each.problem.options.get("budget") or 0,
            each.value,
            each.bound,
            each.status == "optimal",
        )
        for each in results
    ]


def curve_plot(results: Sequence[Result]) -> str:
    """A file of its own."""
    problem = results[0].problem
    what = f"{measure(problem).capitalize()} at each budget"
    return plot(points_of(results), what, "Budget", title_of(problem.network))


def plot(points: Sequence[Point], what: str, axis: str, title: str | None = None) -> str:
    """With a `title`, it is larger and has a background."""
    width, height, top = (420, 210, 12) if title is None else (720, 420, 56)
    budgets = [float(each.amount) for each in points]
    tallest = max(max(each.value, each.bound or 0) for each in points) or 1
    x = Axis(max(budgets) or 1, _LEFT, width - _RIGHT)
    y = Axis(tallest * 1.04, height - _BOTTOM, top)
    what = escape(what)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{what}" font-family="Inter, system-ui, sans-serif" font-size="11" '
        f'fill="{_MUTED}">'
    ]
    if title is not None:
        name = escape("".join(filter(str.isprintable, title)))
        parts += [
            f'<rect width="{width}" height="{height}" fill="#fff"/>',
            f'<text x="14" y="30" font-size="16" font-weight="600" fill="#161b26">{name}: '
            f"{what.lower()}</text>",
        ]
    parts += [
        *_axes(x, y, budgets),
        *_series(points, axis, x, y),
        *_key(points, axis, x, height - 5),
    ]
    return "\n".join([*parts, "</svg>\n"])


def _axes(x: Axis, y: Axis, budgets: list[float]) -> Iterator[str]:
    for tick in _ticks(y.top, 5, whole=y.top > 1):
        yield (
            f'<path d="M{x.start} {y.at(tick)}H{x.end}" stroke="{_MUTED}" '
            f'opacity="{0.16 if tick else 0.6}"/>'
            f'<text x="{x.start - 9}" y="{y.at(tick) + 4}" text-anchor="end">{_short(tick)}</text>'
        )
    for tick in _ticks(x.top, 8, whole=all(each.is_integer() for each in budgets)):
        place = f'x="{x.at(tick)}" y="{y.start + 17}"'
        yield f'<text {place} text-anchor="middle">{_short(tick)}</text>'


def _series(points: Sequence[Point], axis: str, x: Axis, y: Axis) -> Iterator[str]:
    line = " ".join(f"{x.at(each.amount)},{y.at(each.value)}" for each in points)
    floor = f"{x.at(points[-1].amount)},{y.start} {x.at(points[0].amount)},{y.start}"
    yield f'<polygon points="{line} {floor}" fill="{_LINE}" opacity=".09"/>'
    yield f'<polyline points="{line}" fill="none" stroke="{_LINE}" stroke-width="2"/>'
    radius = max(1.2, min(4, (x.end - x.start) / len(points) / 3))
    for each in points:
        across, up = x.at(each.amount), y.at(each.value)
        proven = each.proven
        if not proven and each.bound is not None:
            yield f'<path d="M{across} {up}V{y.at(each.bound)}m-2 0h4" stroke="{_OPEN}"/>'
        told = f"{axis} {each.amount}: {figure(each.value)}, {'not ' * (not proven)}proven"
        yield _marker(across, up, radius, proven, f"<title>{escape(told)}</title>")


def _key(points: Sequence[Point], axis: str, x: Axis, baseline: int) -> Iterator[str]:
    yield f'<text x="{x.end}" y="{baseline}" text-anchor="end">{axis}</text>'
    left = x.start
    for proven in sorted({each.proven for each in points}, reverse=True):
        text = "proven" if proven else "not proven, with a bar to any bound"
        yield _marker(left, baseline - 4, 3.5, proven)
        yield f'<text x="{left + 9}" y="{baseline}">{text}</text>'
        left += 66


def _marker(x: float, y: float, radius: float, proven: bool, inner: str = "") -> str:
    paint = f'fill="{_LINE}"' if proven else f'fill="#fff" stroke="{_OPEN}" stroke-width="1.6"'
    return f'<circle cx="{x}" cy="{y}" r="{radius:.1f}" {paint}>{inner}</circle>'


def _ticks(top: float, most: int, *, whole: bool) -> list[float]:
    power = 10.0 ** math.floor(math.log10(top / most))
    step = next(each * power for each in (1, 2, 5, 10) if top / (each * power) <= most)
    step = max(step, 1) if whole else step
    return [count * step for count in range(int(top / step + 1e-9) + 1)]


def _short(number: float) -> str:
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if size <= number < 1000 * size:
            return f"{number / size:.3g}{suffix}"
    return f"{number:.3g}"
