"""Finds the areas of a grid of plots whose energy is cheapest, connection included.

The grid is cut into blocks, each with its best plot as a seed. A seed's own cost is about the least that an area
around it can have, so only the few blocks that could win are ever grown (lazy greedy selection, Minoux 1978).
"""

import heapq
import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from windsite.models.arrays import Floats, Integers, blocks
from windsite.models.spatial.areas import reserve

_REACH = 2.5
"""How far an area may stretch from its seed, in radii of a round area of the full size."""
_STRAGGLE_COST = 0.02
"""What a plot one such radius from the seed is taken to cost more, for its cables and tracks."""
_DEARER_FOR_SIZE = 0.1
"""An area is as large as it can be while its energy costs at most this share more than that of its best part."""
_MOST_BLOCKS = 50_000
_SEEDS_PRICED_AT_ONCE = 250

Offer = Callable[[int, int], tuple[float, float]]
"""For a plot's row and column: the yearly cost of connecting it, and the most MW that the connection takes."""


@dataclass(frozen=True)
class Patch:
    """The plots of one project. They need not touch, since a road or a stream may run between them."""

    rows: Integers
    columns: Integers
    capacity_mw: float
    cost_per_mwh: float


@dataclass
class Plots:
    """Square plots, in rows and columns, and what a MW of turbines would give and cost on each."""

    mwh_per_mw: NDArray
    room_mw: NDArray
    free: NDArray
    """Whether a project may still take the plot."""
    yearly_cost_per_mw: float
    radius: float
    """That of a round area of the full size, in plots."""
    bridge: int = 0
    """How many plots that it cannot use may lie between two pieces of one area."""

    def take(self, patch: Patch, gap: float) -> None:
        """Closes an area's plots to others, with those within a gap of some plots around them."""
        reserve(self.free, patch.rows, patch.columns, gap)

    def around(self, row: int, column: int) -> tuple[Integers, Integers, Floats]:
        """The free plots that can be reached from one: their rows, their columns and their distances in radii."""
        reach = math.ceil(_REACH * self.radius)
        top, left = max(row - reach, 0), max(column - reach, 0)
        free = self.free[top : row + reach + 1, left : column + reach + 1]
        joined = free.copy()
        joined[row - top, column - left] = True
        pieces, _ = ndimage.label(ndimage.maximum_filter(joined, self.bridge + 1), np.ones((3, 3)))
        rows, columns = np.nonzero(free & (pieces == pieces[row - top, column - left]))
        rows, columns = rows + top, columns + left
        apart = np.hypot(rows - row, columns - column)
        within = apart <= reach
        return rows[within], columns[within], apart[within] / self.radius

    def grow(
        self, row: int, column: int, sizes_mw: tuple[float, float], connection_cost: float
    ) -> Patch | None:
        """The area around a seed, between the least and the most MW; None where there is too little land."""
        rows, columns, apart = self.around(row, column)
        order = np.argsort((1 + _STRAGGLE_COST * apart) / self.mwh_per_mw[rows, columns], kind="stable")
        rows, columns = rows[order], columns[order]
        least_mw, most_mw = sizes_mw
        mw = np.minimum(np.cumsum(self.room_mw[rows, columns], dtype=float), most_mw)
        mw = mw[: np.searchsorted(mw, most_mw) + 1]
        if not len(mw) or mw[-1] < least_mw:
            return None
        mwh = np.cumsum(np.diff(mw, prepend=0) * self.mwh_per_mw[rows[: len(mw)], columns[: len(mw)]])
        cost = np.where(mw >= least_mw, (self.yearly_cost_per_mw * mw + connection_cost) / mwh, np.inf)
        last = np.flatnonzero(cost <= (1 + _DEARER_FOR_SIZE) * cost.min())[-1]
        return Patch(rows[: last + 1], columns[: last + 1], float(mw[last]), float(cost[last]))


def cheapest_areas(
    plots: Plots,
    sizes_mw: tuple[float, float],
    least_connection_cost: Callable[[Integers, Integers], Floats],
    offer: Offer,
) -> Iterator[Patch]:
    """Areas from the cheapest on. The caller takes each out of ``plots.free``, in whole or in part, before the next.

    ``least_connection_cost`` gives, for many rows and columns at once, a yearly cost that no ``offer`` undercuts.
    """
    side = max(math.ceil(plots.radius), math.ceil(math.sqrt(plots.free.size / _MOST_BLOCKS)))
    rows, columns = _seeds(np.where(plots.free, plots.mwh_per_mw, 0), side)
    least_mw, most_mw = sizes_mw
    best_first = np.argsort(-plots.mwh_per_mw[rows, columns], kind="stable")
    unpriced = deque(best_first[part] for part in blocks(len(rows), _SEEDS_PRICED_AT_ONCE) if len(rows))
    queue: list[tuple[float, int, int]] = []

    def least_in_queue() -> float:
        """Seeds join the queue once they could lead it, were their connection free."""
        while unpriced:
            down, across = rows[unpriced[0]], columns[unpriced[0]]
            mwh_per_mw = plots.mwh_per_mw[down, across].astype(float)
            if queue and queue[0][0] < plots.yearly_cost_per_mw / mwh_per_mw[0]:
                break
            unpriced.popleft()
            bounds = (plots.yearly_cost_per_mw + least_connection_cost(down, across) / most_mw) / mwh_per_mw
            tops, lefts = (down // side * side).tolist(), (across // side * side).tolist()
            queue.extend(zip(bounds.tolist(), tops, lefts, strict=True))
            heapq.heapify(queue)
        return queue[0][0] if queue else math.inf

    while least_in_queue() < math.inf:
        _, top, left = heapq.heappop(queue)
        block = np.s_[top : top + side, left : left + side]
        if not plots.free[block].any():
            continue
        (down,), (across,) = _seeds(np.where(plots.free[block], plots.mwh_per_mw[block], 0), side)
        connection_cost, limit_mw = offer(top + down, left + across)
        if limit_mw < least_mw:
            return
        patch = plots.grow(top + down, left + across, (least_mw, min(most_mw, limit_mw)), connection_cost)
        if patch is None:
            continue
        if patch.cost_per_mwh <= least_in_queue():
            yield patch
        heapq.heappush(queue, (patch.cost_per_mwh, top, left))


def _seeds(worth: NDArray, side: int) -> tuple[Integers, Integers]:
    """The row and column of the best plot in each block that has one of any worth."""
    padded = np.pad(worth, [(0, -length % side) for length in worth.shape])
    down, across = (length // side for length in padded.shape)
    squares = padded.reshape(down, side, across, side).swapaxes(1, 2).reshape(down, across, -1)
    rows, columns = np.nonzero(squares.max(axis=2) > 0)
    best = squares.argmax(axis=2)[rows, columns]
    return rows * side + best // side, columns * side + best % side
