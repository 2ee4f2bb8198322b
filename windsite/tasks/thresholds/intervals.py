"""Each site's 90% intervals, its chance of passing each rule, and how much of its error it shares."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from windsite.models.arrays import HOURS_PER_YEAR, quantiles
from windsite.models.rules import Thresholds
from windsite.models.uncertainty import SHARED_BY_A_MODEL, Draws, Interval
from windsite.study import Study
from windsite.tasks.hub_height.methods import shared_exponent_sd


def intervals_and_chances(
    sites: pd.DataFrame,
    draws: Mapping[str, Draws],
    limits: Thresholds,
    further_errors: pd.DataFrame | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of ``site_uncertainty``, and the chances by site. ``sites`` has the hub figures, by site_id.

    ``further_errors`` are standard errors, by site and quantity, that the draws do not hold: a mapped shape's.
    """
    needed = {"hours_operating": limits.min_hours_operating, "hours_strong": limits.min_hours_strong}
    further = {} if further_errors is None else further_errors.to_dict("index")
    intervals, chances = [], []
    for site_id, site in sites.to_dict("index").items():
        drawn = {name: site[name] * relative for name, relative in draws[site_id].relative_figures().items()}
        drawn |= draws[site_id].hours(limits)
        chance = {name: np.mean(drawn[name] >= hours) for name, hours in needed.items()}
        for quantity, values in drawn.items():
            if not np.isfinite(estimate := site[quantity]):
                continue
            low, high = quantiles(values, 0.05, 0.95)
            interval = Interval(min(low, estimate), estimate, max(high, estimate))
            if quantity in further.get(site_id, {}):
                interval = interval.widened(further[site_id][quantity])
                if quantity in needed:
                    chance[quantity] = interval.chance_above(needed[quantity])
            most = max(HOURS_PER_YEAR, estimate) if quantity in needed else np.inf
            intervals.append((site_id, quantity, estimate, max(interval.low, 0), min(interval.high, most)))
        chances.append(list(chance.values()))
    return (
        pd.DataFrame(intervals, columns=["site_id", "quantity", "estimate", "low", "high"]),
        pd.DataFrame(chances, sites.index, ["chance_operating_rule", "chance_strong_wind_rule"], float),
    )


def split_errors(stations: pd.DataFrame, draws: Mapping[str, Draws], study: Study) -> pd.DataFrame:
    """``shared_speed_sd`` and ``own_speed_sd`` of some stations, which have their figures at the hub.

    They share the shear model's error, and part of a reanalysis's. Their years and their correction are their own.
    """
    settings, rise = study.uncertainty, np.log(study.assessment.hub_height_m / stations["from_height_m"])
    years_sd = pd.Series({name: own.years_sd for name, own in draws.items()}, stations.index, float)
    whole = stations["speed_sd"] ** 2 + years_sd**2
    shared = (rise * shared_exponent_sd(stations, study)) ** 2
    shared += SHARED_BY_A_MODEL * settings.modelled_sd**2 * (stations["origin"] == "modelled")
    if not settings.shared_errors:
        shared *= 0
    return np.sqrt(pd.DataFrame({"shared_speed_sd": shared, "own_speed_sd": (whole - shared).clip(lower=0)}))
