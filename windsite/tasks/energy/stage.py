"""The energy stage: each turbine's yield and cost at each site, and the best of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windsite.models import uncertainty
from windsite.models.arrays import HOURS_PER_YEAR, Floats, ratio
from windsite.models.turbines import Turbine, kept_share, levelised_cost, power_table
from windsite.models.uncertainty import Draws
from windsite.models.yields import Z_P90
from windsite.sql import script
from windsite.study import Study
from windsite.tasks.energy.classes import class_cautions, classes_short, classify_sites
from windsite.tasks.energy.losses import equipment_sd, flat_wake_loss
from windsite.tasks.shared.batches import Batch
from windsite.tasks.shared.rows import Rows, Warnings
from windsite.tasks.shared.run import Run

_OF_BEST = {
    "turbine": "best_turbine",
    "fits_wind_class": "best_turbine_fits",
    **{name: name for name in ("capacity_factor", "energy_p50_mwh", "energy_p90_mwh")},
}


@dataclass(frozen=True)
class StationYields:
    """The chain for a batch ends here, so there are only rows."""

    rows: Rows


def assess_energy(
    batch: Batch,
    sites: pd.DataFrame,
    draws: Mapping[str, Draws],
    extreme_winds: pd.DataFrame,
    warnings: Warnings,
) -> StationYields:
    """The stage for stations. Their 50-year wind has a say in their class."""
    study, turbines, cautions = batch.study, batch.turbines, []
    assessed, yields = estimate_energy(study, turbines, sites, draws, extreme_winds)
    found = class_cautions(study, turbines, assessed)
    for site_id, earlier, sentences in zip(assessed["site_id"], assessed["caution"], found, strict=True):
        for code, sentence in sentences.items():
            warnings.add(site_id, code, sentence)
        cautions.append(" ".join([earlier] * pd.notna(earlier) + list(sentences.values())) or None)
    assessed = assessed.assign(caution=pd.array(cautions, "str"))
    return StationYields(Rows.of({"site_assessments": assessed, "energy_yields": yields}))


def price_stations(run: Run, fleet: Sequence[Turbine]) -> None:
    """For the runner. Puts this run's prices on the stations' stored yields, which may be an earlier run's."""
    prices = {
        "turbines": [turbine.name for turbine in fleet],
        "costs": _yearly_costs(run.study, fleet).tolist(),
    }
    run.con.execute(script("stations/price_yields"), {"run": run.run_id, **prices})


def estimate_energy(
    study: Study,
    turbines: Sequence[Turbine],
    sites: pd.DataFrame,
    draws: Mapping[str, Draws],
    extreme_winds: pd.DataFrame | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of ``site_assessments`` and of ``energy_yields``, for every kind of site.

    ``sites`` is indexed by site_id, and a site with no wind has no draws.
    """
    sites = classify_sites(sites, extreme_winds, study.assessment.hub_height_m)
    yields = _every_yield(study, turbines, sites, draws)
    return sites.join(_best(yields)).reset_index(), yields


def best_yields(
    study: Study, turbines: Sequence[Turbine], winds: pd.DataFrame, draws: Mapping[str, Draws]
) -> pd.DataFrame:
    """The best turbine and its yield in each of some winds, which have a mean speed and an air density."""
    classed = classify_sites(winds, None, study.assessment.hub_height_m)
    return _best(_every_yield(study, turbines, classed, draws)).reindex(winds.index)


def _best(yields: pd.DataFrame) -> pd.DataFrame:
    return yields[yields["best"].astype(bool)].set_index("site_id")[list(_OF_BEST)].rename(columns=_OF_BEST)


def _every_yield(
    study: Study, turbines: Sequence[Turbine], sites: pd.DataFrame, draws: Mapping[str, Draws]
) -> pd.DataFrame:
    if not (turbines and draws):
        return pd.DataFrame(columns=["site_id", "best", *_OF_BEST])
    density, classes = sites["air_density_kgm3"].to_dict(), sites["wind_class"].dropna().to_dict()
    of_equipment = np.array([equipment_sd(study, [turbine], flat_wake_loss(study)) for turbine in turbines])
    powers_kw = [
        own.mean_power_kw(power_table(turbines, uncertainty.CLASS_CENTRES_MS, density[site_id]))
        for site_id, own in draws.items()
    ]
    mean_kw, low_kw = np.stack(powers_kw, axis=1)
    site_classes = [classes.get(site_id) for site_id in draws]
    return _yields(study, turbines, mean_kw, _p90_share(mean_kw, low_kw, of_equipment), site_classes).assign(
        site_id=pd.Index(list(draws)).repeat(len(turbines))
    )


def _yields(
    study: Study,
    fleet: Sequence[Turbine],
    mean_kw: Floats,
    p90_share: Floats,
    site_classes: Sequence[str | None],
) -> pd.DataFrame:
    """From figures with a row for each site and a column for each turbine.

    A site's best is the cheapest of those that are fit for it or come nearest. At one price for each kW, whatever
    it is, that is the one with the highest capacity factor.
    """
    rated_kw = np.array([turbine.rated_power_kw for turbine in fleet])
    kept, to_mwh = kept_share(study.energy.losses.values()), HOURS_PER_YEAR / 1000
    net_mwh, factor = mean_kw * to_mwh * kept, mean_kw * kept / rated_kw
    cost = ratio(_yearly_costs(study, fleet), net_mwh)
    short = np.array([classes_short(fleet, site_class) for site_class in site_classes])
    unknown = np.array([not (site_class and one.wind_class) for site_class in site_classes for one in fleet])
    dearness = np.nan_to_num(cost, nan=np.inf) if study.costs.capital_per_kw_by_turbine else -factor
    order = np.lexsort([-factor, dearness, short * study.energy.match_wind_class])
    figures = {
        "gross_energy_mwh": mean_kw * to_mwh,
        "net_energy_mwh": net_mwh,
        "capacity_factor": factor,
        "energy_p50_mwh": net_mwh,
        "energy_p90_mwh": net_mwh * p90_share,
        "cost_per_mwh": cost,
    }
    return pd.DataFrame(
        {
            "turbine": [turbine.name for turbine in fleet] * len(site_classes),
            **{name: values.ravel() for name, values in figures.items()},
            "fits_wind_class": pd.arrays.BooleanArray(short.ravel() == 0, unknown),
            "best": (np.arange(len(fleet)) == order[:, :1]).ravel(),
        }
    )


def _yearly_costs(study: Study, fleet: Sequence[Turbine]) -> Floats:
    """Each turbine's running cost, and its capital spread over its life; NaN where the study gives no costs."""
    if not (costs := study.energy.costs):
        return np.full(len(fleet), np.nan)
    per_kw = np.array([costs.capital_per_kw_by_turbine.get(one.name, costs.capital_per_kw) for one in fleet])
    yearly = levelised_cost(per_kw, costs.operating_per_kw_year, 1, costs.discount_rate, costs.lifetime_years)
    return yearly * np.array([turbine.rated_power_kw for turbine in fleet])


def _p90_share(mean_kw: Floats, low_kw: Floats, of_equipment: Floats) -> Floats:
    """P90 over P50. The wind's error, which alone gives ``low_kw``, and the equipment's add in quadrature."""
    of_wind = np.log(np.fmax(ratio(low_kw, mean_kw), 1e-12))
    return np.exp(-np.hypot(of_wind, Z_P90 * of_equipment))
