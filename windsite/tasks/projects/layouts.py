"""Improves one project's layout against its own wakes. The work is small and can be sent to another machine."""

from dataclasses import dataclass
from threading import Lock

import numpy as np

from windsite.models import layout, weibull
from windsite.models.arrays import Floats, Integers
from windsite.models.turbines import Turbine
from windsite.models.wakes import Farm, waked_speeds
from windsite.study import Study
from windsite.tasks.projects.machines import rotor_m, rough_mwh
from windsite.tasks.projects.proposals import Proposal
from windsite.tasks.wind_map.field import WindField

_STEPS_PER_TURBINE = 30
_PAIR_ROTORS = np.array([2, 3, 4, 5, 7, 10, 14, 20, 30, 40])
_ANGLES_DEG = np.arange(0, 360, 2.0)
_SPEED_EDGES_MS = np.arange(3, 26, 2.0)
_ONE_SEARCH_AT_A_TIME = Lock()
"""In one process. A search is many small steps, and two threads that take turns at each need up to twice as long."""


@dataclass(frozen=True)
class LayoutJob:
    """All that the search needs."""

    spots: Floats
    worth: Floats
    """A turbine's energy on each spot, without wakes."""
    first_layout: Integers
    turbine: Turbine
    spacing_m: float
    weibull_k: float
    weibull_c_ms: float
    rose: Floats
    """Each sector's share of the wind's run, the first centred on north."""
    turbulence: float
    seed: int


def layout_job(study: Study, field: WindField, proposal: Proposal) -> LayoutJob:
    """With the rose at the middle of the project's land."""
    assert study.projects
    (shares,), (speed_ratios,) = field.roses(proposal.spots.mean(axis=0, keepdims=True))
    return LayoutJob(
        proposal.spots,
        rough_mwh(study, proposal.turbine, proposal.wind),
        proposal.first_layout,
        proposal.turbine,
        study.projects.spacing_rotors * rotor_m(proposal.turbine),
        proposal.wind["weibull_k"].mean(),
        proposal.wind["weibull_c_ms"].mean(),
        shares * speed_ratios,
        study.energy.turbulence,
        study.uncertainty.seed,
    )


def lay_out(job: LayoutJob) -> Integers:
    """The spots of the turbines."""
    distances_m = _PAIR_ROTORS * rotor_m(job.turbine)
    sectors_deg = np.arange(len(job.rose)) * 360 / len(job.rose)
    rose = np.interp(_ANGLES_DEG, sectors_deg, job.rose, period=360)
    lost = np.array([_lost_behind(job, distance_m) for distance_m in distances_m])
    wakes = layout.PairLosses.of(job.worth, distances_m, lost, rose)
    steps, rng = _STEPS_PER_TURBINE * len(job.first_layout), np.random.default_rng(job.seed)
    with _ONE_SEARCH_AT_A_TIME:
        return layout.improve(job.spots, job.first_layout, job.spacing_m, wakes, steps, rng)


def _lost_behind(job: LayoutJob, distance_m: float) -> Floats:
    """The share of its energy that a turbine due south of another loses, with the wind from each angle."""
    pair = Farm.of(np.array([[0, 0], [0, -distance_m]]), job.turbine, hub_height_m=0)
    shares = -np.diff(weibull.probability_above(job.weibull_k, job.weibull_c_ms, _SPEED_EDGES_MS))
    free_ms = np.repeat((_SPEED_EDGES_MS[1:, None] + _SPEED_EDGES_MS[:-1, None]) / 2, 2, axis=1)
    waked_kw = pair.power_kw(waked_speeds(pair, free_ms, _ANGLES_DEG, job.turbulence))[..., 1]
    return 1 - waked_kw @ shares / (pair.power_kw(free_ms)[:, 1] @ shares)
