"""Places the nodes, by their own coordinates or else by a layout. Points are complex numbers.

Small components get stress majorisation (Gansner, Koren and North, "Graph Drawing by Stress
Majorization"). Larger ones are coarsened to that size and refined level by level with springs
and charges (Hu, "Efficient, High-Quality Force-Directed Graph Drawing"), the charges on a mesh.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from cutset import Network
from cutset.formats import coordinates_of
from cutset.graph import Floats, Integers
from cutset_adapters.report.grouping import Points, between_groups, merge_neighbours, shrink, sum_by

_MOST_HOPS = 20
_SMALL = 300
_STRESS_STEPS = 120
_FORCE_STEPS = 70
_ASPECT = 1.4


def real_places(network: Network) -> tuple[Points, int] | None:
    """Each node's place, and how many had none of their own. None if most have none."""
    if (found := coordinates_of(network)) is None:
        return None
    x, y = found
    known, points = np.isfinite(x + y), np.zeros(len(x), complex)
    points[known] = _flattened(x[known], y[known])
    return _beside_neighbours(network, points, known), int((~known).sum())


def _flattened(x: Floats, y: Floats) -> Points:
    """Degrees of longitude are shorter than those of latitude."""
    in_degrees = np.abs(x).max() <= 180 and np.abs(y).max() <= 85 and (x % 1).any()
    points: Points = x * (math.cos(math.radians(y.mean())) if in_degrees else 1) + 1j * y
    return points


def _beside_neighbours(network: Network, points: Points, known: Any) -> Points:
    count, centre = len(points), points[known].mean()
    reach = points[known].std() / math.sqrt(count)
    offsets = reach * np.exp(2.4j * np.arange(count))  # the golden angle spreads siblings
    tails = np.concatenate([network.tails, network.heads]).astype(np.int64)
    heads = np.concatenate([network.heads, network.tails])
    for _ in range(_MOST_HOPS):
        guides = ~known[tails] & known[heads]
        if not guides.any():
            break
        votes = np.bincount(tails[guides], minlength=count)
        mean = sum_by(tails[guides], points[heads[guides]], count) / np.maximum(votes, 1)
        points, known = np.where(votes > 0, mean + offsets, points), known | (votes > 0)
    return np.where(known, points, centre + offsets)


def lay_out(count: int, edges: Integers) -> Points:
    edges = between_groups(np.arange(count), edges)
    component = shrink(count, edges, 1)
    members = _split(component, int(component.max()) + 1)
    local = np.empty(count, np.int64)
    for nodes in members:
        local[nodes] = np.arange(len(nodes))
    random = np.random.default_rng(0)
    drawings = [
        _upright(_connected(np.ones(len(nodes), np.int64), local[edges[:, own]], random))
        for nodes, own in zip(members, _split(component[edges[0]], len(members)), strict=True)
    ]
    points = np.empty(count, complex)
    points[np.concatenate(members)] = np.concatenate(_shelved(drawings))
    return points


def _split(labels: Integers, count: int) -> list[Integers]:
    ends = np.cumsum(np.bincount(labels, minlength=count))
    return np.split(np.argsort(labels, kind="stable"), ends[:-1])


def _connected(sizes: Integers, edges: Integers, random: np.random.Generator) -> Points:
    count = len(sizes)
    if count <= 3:
        return np.exp(np.linspace(0, 2j * np.pi, count, endpoint=False, dtype=np.complex128))
    if count <= _SMALL:
        return _by_stress(count, edges, random)
    group = merge_neighbours(sizes, edges, random)
    coarse = _connected(
        np.bincount(group, sizes).astype(np.int64), between_groups(group, edges), random
    )
    spread = np.sqrt(np.bincount(group))[group] / 4
    points = coarse[group] * np.sqrt(count / len(coarse)) + spread * _noise(count, random)
    return _by_forces(points, edges)


def _noise(count: int, random: np.random.Generator) -> Points:
    return random.normal(size=count) + 1j * random.normal(size=count)


def _by_stress(count: int, edges: Integers, random: np.random.Generator) -> Points:
    hops = np.full((count, count), np.inf)
    degree = np.bincount(edges.ravel())
    # Longer edges at hubs leave room for their many neighbours.
    hops[edges[0], edges[1]] = hops[edges[1], edges[0]] = (degree[edges].sum(axis=0) / 4) ** 0.35
    np.fill_diagonal(hops, 0)
    for via in range(count):
        np.minimum(hops, hops[:, via, None] + hops[via], out=hops)
    centring = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(centring @ (hops**2 / -2) @ centring)
    x, y = (vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))).T
    points: Points = x + 1j * y + _noise(count, random) / 20
    weights = 1 / (hops + np.eye(count)) ** 2 - np.eye(count)
    solve = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / count)
    for _ in range(min(_STRESS_STEPS, 4 * count)):
        apart = points[:, None] - points
        pull = (apart * (weights * hops / (np.abs(apart) + 1e-9))).sum(axis=1)
        points = solve @ pull.real + 1j * (solve @ pull.imag)
    return points


def _by_forces(points: Points, edges: Integers) -> Points:
    count = len(points)
    cells = 64 if count < 700 else 128 if count < 3000 else 256
    heading = np.zeros(count, complex)
    for step in np.geomspace(1.2, 0.08, _FORCE_STEPS):
        along = points[edges[1]] - points[edges[0]]
        pull = along * np.abs(along)
        springs = sum_by(edges[0], pull, count) - sum_by(edges[1], pull, count)
        charges = _repulsion(points, cells)
        # Charges are scaled to balance the springs, so that the drawing keeps its size.
        centred = (points - points.mean()).conj()
        force = springs - charges * (centred * springs).real.sum() / (centred * charges).real.sum()
        heading = 0.6 * heading + 0.4 * force / (np.abs(force) + 1e-9)
        points = points + step * heading * np.median(np.abs(along))
    return points


def _repulsion(points: Points, cells: int) -> Points:
    """The field of all nodes at each node, by convolution on a mesh of `cells` squared."""
    points = points - complex(points.real.min(), points.imag.min())
    points = points * ((cells - 1.001) / max(points.real.max(), points.imag.max()))
    x, y = points.real.astype(np.int64), points.imag.astype(np.int64)
    right, up = points.real - x, points.imag - y
    shares = np.array([(1 - right) * (1 - up), (1 - right) * up, right * (1 - up), right * up])
    corners = x * cells + y + np.array([[0], [1], [cells], [cells + 1]])
    density = np.bincount(corners.ravel(), shares.ravel(), cells * cells).astype(np.complex64)
    spectrum = np.fft.fft2(density.reshape(cells, cells), (2 * cells, 2 * cells))
    field = np.fft.ifft2(spectrum * _kernel(cells))[:cells, :cells].ravel()
    repulsion: Points = (field[corners] * shares).sum(axis=0)
    return repulsion


@cache
def _kernel(cells: int) -> Points:
    offsets = np.fft.fftfreq(2 * cells, 1 / (2 * cells))
    apart = offsets[:, None] + 1j * offsets
    return np.fft.fft2((apart / np.maximum(np.abs(apart), 1) ** 2.6).astype(np.complex64))


def _upright(points: Points) -> Points:
    """Turn the long side level, size the drawing by its nodes, and put its corner at 0."""
    points = points - points.mean()
    points = points * np.exp(-0.5j * np.angle((points**2).sum()))
    points = points * (np.sqrt(len(points)) / (2 * points.std() + 1e-9))
    cornered: Points = points - complex(points.real.min(), points.imag.min())
    return cornered


def _shelved(drawings: list[Points]) -> list[Points]:
    """Pack the drawings in rows, tallest first."""
    boxes = [(each.real.max() + 1.5, each.imag.max() + 1.5) for each in drawings]
    width = max(np.sqrt(_ASPECT * sum(w * h for w, h in boxes)), *(w for w, _ in boxes))
    placed = list(drawings)
    left = top = bottom = 0.0
    for index in sorted(range(len(boxes)), key=lambda each: -boxes[each][1]):
        if left + boxes[index][0] > width:
            left, top = 0.0, bottom
        placed[index] = drawings[index].conj() + complex(left, -top)
        left, bottom = left + boxes[index][0], max(bottom, top + boxes[index][1])
    return placed
