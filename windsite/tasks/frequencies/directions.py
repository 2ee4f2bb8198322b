"""One record's wind by direction: its roses, its mean vectors and its counts by sector and speed."""

import numpy as np

from windsite.models import calendars, direction
from windsite.models.arrays import Flags, Floats, Integers, ratio
from windsite.models.distributions import Histograms
from windsite.tasks.frequencies.counting import RecordCounts
from windsite.tasks.shared.frames import Columns

_SPEED_CLASSES = 120


class Directions:
    """Sums by sector. Sector 0 holds the calms and the wind with no direction, and 1 is north."""

    def __init__(self, counts: RecordCounts, sectors: int) -> None:
        self._counts, self._degrees = counts, np.r_[np.nan, np.arange(sectors) * 360 / sectors]
        speed, degrees = counts.speed_ms, counts.slots.measure("direction_deg")
        directed = (speed >= counts.calm_ms) & ~np.isnan(degrees)
        degrees, length = np.fmax(degrees, 0) * directed, speed.astype("float32") * directed
        radians = degrees * np.float32(np.pi / 180)
        summed = (speed, speed * speed * speed, length * np.sin(radians), length * np.cos(radians))
        # Months of one season and interval are counted together.
        intervals, interval = np.unique(counts.interval_s, return_inverse=True)
        is_season = np.isin(counts.period_keys, calendars.SEASON_KEYS)
        self._seasons, self._intervals = counts.period_keys[is_season], intervals
        shape = (len(intervals), len(self._seasons), counts.classes)
        cell = (
            counts.months.spread((interval * shape[1] + counts.periods[is_season].argmax(axis=0)) * shape[2])
            + counts.speed_class
        )
        by_month, by_speed = (
            np.zeros((5, len(counts.month_code), sectors + 1)),
            np.zeros((2, (sectors + 1) * np.prod(shape))),
        )
        for sector, share in self._sectors(degrees, directed, sectors):
            weights = [share, *(values if share is None else values * share for values in summed)]
            by_month += counts.by_month(sector, sectors + 1, *weights)
            both = sector * np.prod(shape) + cell
            by_speed += [np.bincount(both, weight, by_speed.shape[1]) for weight in weights[:2]]
        self._time, self._speed, self._cube, self._east, self._north = counts.seconds @ by_month
        self._by_speed = by_speed.reshape(2, sectors + 1, *shape)

    def _sectors(
        self, degrees: Floats, directed: Flags, sectors: int
    ) -> list[tuple[Integers, Floats | None]]:
        """Each slot's sector; or, where directions are rounded across the sectors' edges, its parts."""
        years = self._counts.slots.years
        count = len(years.starts)
        # The 721st half degree is the first again, and one more takes the slots with no direction.
        width = direction.HALF_DEGREES + 2
        half_degree = (2 * degrees + 0.5).astype("int16") + np.int16(width - 1) * ~directed
        seen = np.bincount(years.spread(width * np.arange(count)) + half_degree, minlength=width * count)
        seen = seen.reshape(-1, width)
        seen[:, 0] += seen[:, -2]
        steps = direction.rounding_steps(seen[:, :-2].astype(float))
        steps[direction.lies_in_one_sector(steps, sectors)] = 0
        if steps.any():
            parts = direction.sector_shares(degrees, years.spread(steps) * directed, sectors)
            return [((sector + 1) * directed, share) for sector, share in parts]
        sector = (degrees * sectors / 360 + 1.5).astype("int8") * directed
        sector[sector > sectors] = 1
        return [(sector, None)]

    def vectors(self) -> Columns:
        """The mean vector and the prevailing direction of each period; NaN for one with no direction."""
        time = self._time[:, 1:]
        means = (
            ratio(sums[:, 1:].sum(axis=1), time.sum(axis=1))
            for sums in (self._east, self._north, self._speed)
        )
        length, heading, steadiness = direction.mean_vector(*means)
        known = np.where(time.any(axis=1), 1, np.nan)
        return {
            "vector_speed_ms": length,
            "vector_direction_deg": heading,
            "steadiness": steadiness,
            "prevailing_direction_deg": self._degrees[1 + time.argmax(axis=1)] * known,
            "prevailing_share": time.max(axis=1) / self._time.sum(axis=1) * known,
        }

    def roses(self) -> Columns:
        """Each sector's share of each period's time and energy."""
        period, sector = filled = np.nonzero(self._time * np.isfinite(self._degrees))
        return {
            "period_key": self._counts.period_keys[period],
            "sector_deg": self._degrees[sector],
            "share": self._time[filled] / self._time.sum(axis=1)[period],
            "energy_share": ratio(self._cube[filled], self._cube.sum(axis=1)[period]),
            "mean_speed_ms": self._speed[filled] / self._time[filled],
        }

    def by_speed(self) -> tuple[Columns, Columns]:
        """The counts by sector and speed class; and direction by 1 m/s class, year-round and by season.

        In the second, each value is spread over its rounding interval. A record with no direction has neither.
        """
        readings, total = self._by_speed * self._time[:, 1:].any()
        seconds = self._intervals[:, None, None]
        (sector, season), counts = self._counts.entries(
            readings.sum(axis=1), (readings * seconds).sum(axis=1), (total * seconds).sum(axis=1)
        )
        wind = Histograms.from_counts(
            counts, season * len(self._degrees) + sector, len(self._seasons) * len(self._degrees)
        )
        calm = wind.total(wind.weight * wind.calm)
        time = np.column_stack(
            [calm, wind.class_shares(0.5, 1, _SPEED_CLASSES) * (wind.time - calm)[:, None]]
        )
        time = (time * (time > 1e-6)).reshape(len(self._seasons), len(self._degrees), -1)
        time = np.concatenate([time.sum(axis=0, keepdims=True), time])
        period, bearing, speed_class = filled = np.nonzero(time)
        calm_ms = self._counts.calm_ms
        table = {
            "period_key": np.r_[calendars.ANNUAL, self._seasons][period],
            "sector_deg": self._degrees[bearing],
            "speed_from_ms": np.r_[0, min(calm_ms, 0.5), np.arange(1, _SPEED_CLASSES) + 0.5][speed_class],
            "speed_to_ms": np.r_[calm_ms, np.arange(_SPEED_CLASSES) + 1.5][speed_class],
            "share": time[filled] / time.sum(axis=(1, 2))[period],
        }
        return {
            name: values[sector > 0]
            for name, values in {"sector_deg": self._degrees[sector], **counts}.items()
        }, table
