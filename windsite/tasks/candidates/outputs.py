"""Hands the finished map over: its cells to the warehouse, and GeoTIFFs and a GeoPackage to the output folder."""

from pathlib import Path

import pandas as pd
import shapely

from windsite.console import Progress
from windsite.gis.area import Area
from windsite.gis.land import Land
from windsite.gis.regions import Region
from windsite.gis.writing import write_geotiffs, write_layer
from windsite.models.arrays import blocks
from windsite.models.spatial.climate import STANDARD_ERRORS
from windsite.sql import script
from windsite.tasks.candidates.stage import ScoredLand, joined_cells
from windsite.tasks.land.stage import MappedLand
from windsite.tasks.shared.run import Run
from windsite.tasks.wind_map.patterns import block_of_cells
from windsite.tasks.wind_map.stage import WindOnLand
from windsite.warehouse import GEOPACKAGE, MAPS
from windsite.warehouse.hashes import take_over_outputs

_CELLS_PER_INSERT = 2 * 122_880
"""Whole row groups of DuckDB's, so that each is packed once."""


def publish_cells(run: Run, mapped: MappedLand, wind: WindOnLand, scored: ScoredLand) -> None:
    """For the runner. The cells and rasters of the run before stand if the three stages kept their results."""
    inputs_hash = run.kept.key("cells", [mapped, wind, scored]) if run.kept else run.run_id
    (run.files / MAPS).mkdir(parents=True, exist_ok=True)
    is_stored = run.con.execute("FROM store.map_source").fetchall() == [(inputs_hash,)]
    if run.kept and is_stored and take_over_outputs(run.con, run.kept.output, run.files, f"{MAPS}/*.tif"):
        return
    cells = joined_cells(mapped, wind, scored)
    if wind.field:
        cells["block_id"] = block_of_cells(mapped.area)
    write_geotiffs(run.files / MAPS, mapped.area, cells, mapped.layers)
    run.clear_cells()
    _store_cells(run, mapped.area, cells)
    run.con.execute("INSERT INTO store.map_source VALUES (?)", [inputs_hash])


def _store_cells(run: Run, area: Area, cells: pd.DataFrame) -> None:
    cells = cells.filter([name for name in run.columns("store.map_cells") if name != "candidate_id"])
    parts = blocks(len(cells), _CELLS_PER_INSERT)
    progress = Progress("storing the cells", len(parts))
    for part in parts:
        (rows, columns), (longitude, latitude) = area.rows_and_columns[:, part], area.centres_in_degrees(part)
        places = {"grid_row": rows, "grid_column": columns, "latitude": latitude, "longitude": longitude}
        run.append("store.map_cells", cells.iloc[part].assign(**places))
        progress.advance()


def publish_candidates(run: Run, mapped: MappedLand, scored: ScoredLand) -> None:
    """For the runner, once the rows of the candidates or the projects are stored."""
    owned = scored.cells.get("candidate_id", pd.Series(dtype="str")).dropna()
    rows, columns = mapped.area.rows_and_columns[:, owned.index]
    owners = pd.DataFrame({"grid_row": rows, "grid_column": columns, "candidate_id": owned.astype("str")})
    run.con.register("owners", owners)
    run.con.execute(script("maps/mark_candidates"))
    run.con.unregister("owners")
    _write_geopackage(run, run.files / MAPS / GEOPACKAGE, mapped.land, mapped.regions, scored.candidates)


def _write_geopackage(
    run: Run, path: Path, land: Land, regions: list[Region], candidates: pd.DataFrame
) -> None:
    """The shapes and points, with the figures stored for them."""
    crs = land.area.grid.crs
    write_layer(path, "boundary", pd.DataFrame({"area_km2": [land.area.km2]}), [land.area.boundary], crs)
    table = run.read("regions").set_index("region").loc[[region.name for region in regions]].reset_index()
    write_layer(
        path, "regions", table.filter(regex="^(?!best_site)"), [region.shape for region in regions], crs
    )
    drawn = [row for row in land.removed if row["area_km2"] and row["layer"] in land.shapes]
    write_layer(path, "exclusions", pd.DataFrame(drawn), [land.shapes[str(r["layer"])] for r in drawn], crs)
    if len(candidates):
        table = run.read("candidate_sites").set_index("site_id").loc[candidates["site_id"]].reset_index()
        write_layer(
            path, "candidates", table.assign(name=candidates["name"]), candidates["shape"].tolist(), crs
        )
    figures = ["site_id", "name", "origin", "mean_speed_ms", *STANDARD_ERRORS]
    layers = run.read("site_exclusions").groupby("site_id")["layer"].agg(", ".join)
    sites = run.read("map_sites").drop(columns="mean_speed_ms")
    sites = run.read("site_assessments")[[*figures, "provisional"]].merge(sites)
    sites["excluded_by"] = sites["site_id"].map(layers).astype("string")
    for name, table in (("sites", sites), ("suggested_masts", run.read("suggested_masts"))):
        write_layer(
            path,
            name,
            table.drop(columns=["x_m", "y_m"]),
            shapely.points(table[["x_m", "y_m"]].to_numpy(float)),
            crs,
        )
