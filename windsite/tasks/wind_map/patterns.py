"""The map's directions and seasons: which records give them, how much each counts, and their stored rows."""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from windsite.gis.area import REMOTE_KM, Area
from windsite.models import calendars
from windsite.models.spatial.masts import measures_near_hub
from windsite.models.spatial.patterns import Roses, Seasons
from windsite.sql import script
from windsite.study import Study
from windsite.tasks.shared.rows import Rows
from windsite.tasks.shared.run import Run

_QUALITY = {"mast": 3, "modelled": 1 / 3, "sheltered": 1 / 3, "provisional": 1 / 3}
"""What each trait multiplies a record's weight by. These are assumptions."""
_SMALLEST_BLOCK_M = 2000
_MOST_BLOCKS = 10_000


def read_pattern_records(run: Run) -> pd.DataFrame:
    """The sectors and months of the stations and the references, a row for each."""
    study = run.study
    parameters = {
        "run": run.run_id,
        "sectors": study.assessment.sectors,
        "hub_m": study.assessment.hub_height_m,
        "calm_ms": study.quality.calm_ms,
        "months": calendars.month_of_each_day(study.calendar).tolist(),
    }
    return run.con.execute(script("maps/pattern_records"), parameters).df()


def fit_patterns(study: Study, area: Area, parts: pd.DataFrame, rows: Rows) -> tuple[Roses, Seasons]:
    """``parts`` is what ``read_pattern_records`` gives. Says what is assumed where no record serves."""
    records = _placed(parts.drop_duplicates("record").set_index("record"), area)
    near_hub = measures_near_hub(records["from_height_m"].to_numpy(float), study.assessment.hub_height_m)
    traits = records.assign(mast=near_hub & ~records["modelled"])[list(_QUALITY)].to_numpy(bool)
    quality, xy = (
        np.where(traits, list(_QUALITY.values()), 1).prod(axis=1),
        records[["x_m", "y_m"]].to_numpy(),
    )

    def table(part: str, column: str, count: int) -> NDArray:
        wide = parts[parts["part"] == part].pivot(index="record", columns="number", values=column)
        return wide.reindex(index=records.index, columns=range(count)).to_numpy(float)

    time, speed_ms = (
        np.nan_to_num(table("sector", column, study.assessment.sectors))
        for column in ("time", "mean_speed_ms")
    )
    month_speeds_ms = table("month", "mean_speed_ms", 12)
    # A rose counts as far as it covers the year, and as far as its hours have a direction.
    roses = Roses.of(
        xy, quality * np.isfinite(month_speeds_ms).mean(axis=1) * time.sum(axis=1), time, speed_ms
    )
    seasons = Seasons.of(xy, quality, month_speeds_ms, calendars.month_shares(study.calendar))
    remedy = "Add a reanalysis of this area under [[references]]."
    if roses.records is None:
        message = (
            "No station or reference gives the wind's direction, so the map takes all directions as alike."
        )
        rows.warn("no_rose", f"{message} {remedy}")
    if seasons.records is None:
        message = "No station or reference covers all twelve months, so the map takes the months as alike."
        rows.warn("no_seasons", f"{message} {remedy}")
    return roses, seasons


def _placed(records: pd.DataFrame, area: Area) -> pd.DataFrame:
    """Those near enough to count. A reference with neither a name nor a position lies in the map's middle."""
    xy = area.projection.to_metres(records["longitude"], records["latitude"])
    xy[records["serves_all"].to_numpy(bool)] = shapely.get_coordinates(area.boundary.centroid)
    placed = records.assign(x_m=xy[:, 0], y_m=xy[:, 1])[np.isfinite(xy).all(axis=1)]
    points = shapely.points(placed[["x_m", "y_m"]].to_numpy())
    return placed[shapely.distance(area.boundary.convex_hull, points) <= 1000 * REMOTE_KM]


def _blocks(area: Area) -> tuple[int, int]:
    """The cells along a block's side, and the blocks across the grid."""
    side = np.ceil(max(_SMALLEST_BLOCK_M / area.grid.cell_m, np.sqrt(area.cell_count / _MOST_BLOCKS)))
    return int(side), area.grid.columns // int(side) + 1


def block_of_cells(area: Area) -> NDArray:
    """Each cell's ``block_id``. The patterns change slowly, so a square block of cells has those of its middle."""
    side, blocks_across = _blocks(area)
    down, across = (np.arange(count, dtype=np.int32) // side for count in area.grid.shape)
    return np.add.outer(down * blocks_across, across)[area.cells]


def describe_patterns(roses: Roses, seasons: Seasons, area: Area, rows: Rows) -> None:
    """Gives the rows of ``map_roses`` and ``map_seasons``."""
    grid, (side, blocks_across) = area.grid, _blocks(area)
    blocks = np.sort(pd.unique(block_of_cells(area)))
    down_m, across_m = (np.array(np.divmod(blocks, blocks_across)) + 0.5) * side * grid.cell_m
    xy = np.column_stack([grid.west_m + across_m, grid.north_m - down_m])
    share, speed_ratio = roses.at(xy)
    sectors = {"block_id": blocks, "sector_deg": np.arange(roses.sectors) * 360 / roses.sectors}
    rows.add(
        "store.map_roses", _crossed(sectors).assign(share=share.ravel(), speed_ratio=speed_ratio.ravel())
    )
    months = {"block_id": blocks, "month": np.arange(1, 13)}
    rows.add("store.map_seasons", _crossed(months).assign(speed_ratio=seasons.at(xy).ravel()))


def _crossed(columns: dict[str, NDArray]) -> pd.DataFrame:
    return pd.MultiIndex.from_product(columns.values(), names=list(columns)).to_frame(index=False)
