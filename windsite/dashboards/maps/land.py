"""Everything that the Maps section shows, for a study with a ``[map]``."""

import math

from markupsafe import Markup

from windsite.dashboards.language import Words
from windsite.dashboards.maps import layers
from windsite.dashboards.maps.backdrop import Projecting
from windsite.dashboards.maps.cell_values import packed_cells
from windsite.dashboards.maps.farm_yields import FarmYields
from windsite.dashboards.maps.frame import Frame, Point
from windsite.dashboards.stored import Row, StoredRun


def _power_lines(run: StoredRun, frame: Frame) -> dict[str, str]:
    """The SVG paths of the ``grid`` and of the plan's new ``line``, where there are any."""
    import shapely

    from windsite.dashboards.plan.maps import svg_path

    rows = run.query("power_lines")
    return {row["kind"]: svg_path(frame, list(shapely.from_geojson(row["shapes"]))) for row in rows}


class MapSection:
    """A run's grid, its layers and its tables."""

    def __init__(self, run: StoredRun, grid: Row, words: Words) -> None:
        self.grid, self._words, self._settings = grid, words, run.settings
        self.frame = Frame.around(self.corners)
        self.outlines = run.table("map_outlines", "kind, name")
        self.exclusions = run.table("exclusion_areas", "position")
        self.candidates = run.table("candidate_sites", "map_score DESC, site_id")
        self.masts = [row for row in run.table("where_to_measure", "position") if row["latitude"] is not None]
        self.regions = run.regions
        self.atlas = next(iter(run.table("map_atlas")), None)
        self.farms = [farm for farm in run.table("known_farms", "position") if farm["inside"]]
        self.farm_yields = FarmYields(run)
        self.farm_scores = run.table("known_farm_scores", "wind <> 'map', wind DESC")
        self.scores = [
            s
            for s in run.table("interpolation_scores", "rmse_refitted, method")
            if s["quantity"] == "mean_speed_ms"
        ]
        self.power_lines = _power_lines(run, self.frame) if run.plan_summary else {}
        self.cells_kept = run.is_latest()
        self.stations = [
            self.frame.place(row["x_m"], row["y_m"])
            for row in run.table("map_sites")
            if row["informs_map"] and self.frame.shows(row["x_m"], row["y_m"])
        ]
        self._cells = cells = layers.read_cells(run, grid)
        self.layers = list(layers.wind_layers(cells, words))
        self.barred = None
        if self.exclusions:
            paths = {
                row["name"]: self.frame.path(row["geojson"])
                for row in self.outlines
                if row["kind"] == "exclusion"
            }
            each, self.barred = layers.exclusion_layers(cells, self.exclusions, paths)
            self.layers.append(each)
        if "suitability_class" in cells and grid["method"]:
            self.layers.append(layers.suitability_layer(cells, run.table("suitability_classes"), words))

    @property
    def projection(self) -> Projecting:
        """The grid's own. Only a study with a map pays for importing PROJ."""
        from windsite.gis import crs

        return crs.Projection(crs.parse_crs(self.grid["crs"], "map_grid"))

    def about(self, layer: layers.DrawnLayer) -> Markup:
        """What a layer shows, and in which unit."""
        grid, words = self.grid, self._words
        return words(
            f"layer.{layer.name}_about",
            hub=grid["hub_height_m"],
            needed=self._settings["rules"]["min_hours_strong"],
            area=words.rough(grid["excluded_km2"]),
            share=words.percent(grid["excluded_km2"] / grid["area_km2"], 1),
        )

    def source(self) -> str:
        """What the wind maps are made from, and what that cannot show."""
        return self._words("map.from_atlas" if self.atlas else "map.from_stations")

    @property
    def corners(self) -> list[Point]:
        """The grid's north-west and south-east corners, in metres."""
        west, north, cell = self.grid["west_m"], self.grid["north_m"], self.grid["cell_m"]
        return [
            (west, north),
            (west + self.grid["grid_columns"] * cell, north - self.grid["grid_rows"] * cell),
        ]

    def picture_box(self) -> tuple[float, float, float, float]:
        """The left, top, width and height of a layer's picture on the map."""
        step = layers.stride(self.grid)
        pixel = step * self.grid["cell_m"] * self.frame.units_per_m
        wide, high = (math.ceil(self.grid[key] / step) * pixel for key in ("grid_columns", "grid_rows"))
        return *self.frame.place(*self.corners[0]), round(wide, 2), round(high, 2)

    def cell_values(self) -> Row | None:
        """What the page needs to answer a click on the land. Only the latest run has cells."""
        if not self._cells:
            return None
        return packed_cells(self._cells) | {
            "box": self.picture_box(),
            "exclusions": [area["layer"] for area in self.exclusions],
            "classes": [self._words(f"class.{number}").unescape() for number in range(6)],
        }

    def path(self, kind: str, name: str | None = None) -> str:
        """Every outline of one kind, or the one with a name, as one SVG path."""
        # Provinces that were merged into a boundary leave slivers between them, which would look like dirt.
        least_hole = 20 if kind == "boundary" else 0
        shapes = (
            row["geojson"] for row in self.outlines if row["kind"] == kind and name in (None, row["name"])
        )
        return "".join(self.frame.path(shape, least_hole) for shape in shapes)

    def method_name(self, method: str) -> str:
        """An interpolation method in words."""
        if method.startswith("atlas_ratio_"):
            return self._words(
                "interpolation.ratio_by", method=self.method_name(method.removeprefix("atlas_ratio_"))
            )
        if method.startswith("idw_"):
            return self._words("interpolation.idw", power=float(method.removeprefix("idw_")))
        if method.startswith("kriging_with_"):
            covariate = self._words.term("figure", method.removeprefix("kriging_with_"))
            return self._words("interpolation.covariate", name=covariate)
        return self._words.term("interpolation", method)

    def skill(self) -> str:
        """How far the wind maps can be trusted, with the errors that were measured."""
        words, level = self._words, self._words.term("skill", self.grid["skill_level"])
        errors = {score["method"]: words.number(score["rmse_refitted"], 2) for score in self.scores}
        if self.grid["method"] not in errors or "mean" not in errors:
            return level
        measured = words(
            "skill.errors",
            stations=self.grid["stations"],
            error=errors[self.grid["method"]],
            plain=errors["mean"],
        )
        return (
            level + " " + measured + " " + words("skill.used", method=self.method_name(self.grid["method"]))
        )
