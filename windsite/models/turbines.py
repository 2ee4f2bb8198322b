"""From wind to power: ideal rotors, real power and thrust curves, losses and cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsite.models.air import STANDARD_DENSITY_KGM3, power_density
from windsite.models.arrays import Floats, Numbers
from windsite.models.wind_classes import class_from_specific_power

BETZ_LIMIT = 16 / 27
LIBRARY, REFERENCE, GENERIC = "windpowerlib", "reference", "generic"
"""The sources of a power curve, other than a file."""

_USUAL_THRUST = 0.8
"""The thrust coefficient of a modern rotor below its rated speed."""


def swept_area_m2(rotor_diameter_m: float) -> float:
    """The area in m² that a rotor of diameter D in metres sweeps: π D² / 4.

    >>> round(swept_area_m2(4), 2)
    12.57
    """
    return np.pi * rotor_diameter_m**2 / 4


def rotor_power_w(air_density_kgm3: Numbers, area_m2: Numbers, speed_ms: Numbers) -> Numbers:
    """The power in W of the wind through a rotor, for ρ in kg/m³, A in m² and v in m/s.

    P = ½ ρ A v³ (Manwell, McGowan and Rogers 2009; the Ardabil study).

    >>> round(rotor_power_w(1.083, 12.56, 6.37), 1)  # Ardabil.
    1757.9
    """
    return area_m2 * power_density(air_density_kgm3, speed_ms**3)


@dataclass(frozen=True)
class Turbine:
    """A turbine, with its power curve at standard air density."""

    name: str
    source: str
    rated_power_kw: float
    rotor_diameter_m: float | None
    speed_ms: Floats
    power_kw: Floats
    stated_class: str | None = None
    """Its IEC wind class, where the library or the study gives one."""
    thrust_coefficient: Floats | None = None
    """At each of ``speed_ms``, where its file gives a thrust curve."""
    remarks: tuple[tuple[str, str], ...] = ()
    """The code and the message of each warning from the reading of that file."""

    @property
    def specific_power_wm2(self) -> float | None:
        """Rated power over swept area, in W/m²; None where the rotor is unknown."""
        return (
            1000 * self.rated_power_kw / swept_area_m2(self.rotor_diameter_m)
            if self.rotor_diameter_m
            else None
        )

    @cached_property
    def wind_class(self) -> str | None:
        """As stated; else as its specific power suggests; None if its rotor is unknown too."""
        if self.stated_class or not self.specific_power_wm2:
            return self.stated_class
        return class_from_specific_power(self.specific_power_wm2)

    @property
    def wind_class_source(self) -> str | None:
        """Where ``wind_class`` comes from: ``library``, ``study`` or ``specific_power``; None if it is unknown."""
        if self.stated_class:
            return "library" if self.source in (LIBRARY, REFERENCE) else "study"
        return "specific_power" if self.wind_class else None

    @cached_property
    def cut_out_ms(self) -> float:
        """The last speed in m/s at which the curve gives power."""
        return float(self.speed_ms[self.power_kw > 0][-1])

    @property
    def beats_betz(self) -> bool:
        """Whether the curve claims more than Betz's 16/27 of ½ ρ A v³ (Manwell, McGowan and Rogers 2009)."""
        if self.rotor_diameter_m is None:
            return False
        in_wind = rotor_power_w(STANDARD_DENSITY_KGM3, swept_area_m2(self.rotor_diameter_m), self.speed_ms)
        return bool(np.any(1000 * self.power_kw > BETZ_LIMIT * in_wind))

    def power_at(self, speed_ms: Floats, air_density_kgm3: float) -> Floats:
        """The power in kW at speeds v in m/s, in air of a density ρ in kg/m³.

        The curve is read at v (ρ / 1.225)^(1/3), with cut-out judged on v itself (IEC 61400-12-1; the Lorestan
        study).
        """
        return self._read(self.speed_ms, self.power_kw, speed_ms, air_density_kgm3)

    @property
    def is_generic(self) -> bool:
        """Whether its power curve is derived from its rating and rotor, and is no maker's."""
        return self.source in (GENERIC, REFERENCE)

    @property
    def thrust_source(self) -> str:
        """Where its thrust curve comes from: the file's name, or ``generic``."""
        return GENERIC if self.thrust_coefficient is None else self.source

    def thrust_at(self, speed_ms: Floats, air_density_kgm3: float) -> Floats:
        """The thrust coefficient at speeds in m/s. The curve is read as in ``power_at``."""
        if self.thrust_coefficient is None:
            return self._read(*self._generic_thrust, speed_ms, air_density_kgm3)
        return self._read(self.speed_ms, self.thrust_coefficient, speed_ms, air_density_kgm3)

    def _read(self, curve_ms: Floats, curve: Floats, speed_ms: Floats, air_density_kgm3: float) -> Floats:
        cut_out = self.cut_out_ms
        effective = np.minimum(speed_ms * (air_density_kgm3 / STANDARD_DENSITY_KGM3) ** (1 / 3), cut_out)
        return np.interp(effective, curve_ms, curve, left=0) * (speed_ms <= cut_out)

    @cached_property
    def _generic_thrust(self) -> tuple[Floats, Floats]:
        """Speeds in m/s, and the thrust coefficients that the power curve implies there. It is windsite's own.

        CT is 0.8 up to the speed of the best efficiency. Beyond it, the rotor's power coefficient 4a (1 - a)²
        falls as P / v³ does, and CT = 4a (1 - a), by momentum theory (Manwell, McGowan and Rogers 2009).
        """
        speed_ms = np.linspace(0.1, self.cut_out_ms, 250)
        power_kw = self.power_at(speed_ms, STANDARD_DENSITY_KGM3)
        # Below a fifth of the rating, a rounded or coarse curve can seem more efficient than it is.
        efficiency = np.where(power_kw >= 0.2 * power_kw.max(), power_kw / speed_ms**3, 0)
        best = efficiency.argmax()
        induction = np.linspace(0, (1 - np.sqrt(1 - _USUAL_THRUST)) / 2, 200)
        thrust = 4 * induction * (1 - induction)
        extracted = thrust * (1 - induction)
        implied = np.interp(power_kw / speed_ms**3 / efficiency[best], extracted / extracted[-1], thrust)
        return speed_ms, np.where(speed_ms < speed_ms[best], _USUAL_THRUST * (power_kw > 0), implied)


def power_table(turbines: Sequence[Turbine], speed_ms: Floats, air_density_kgm3: float) -> Floats:
    """``Turbine.power_at`` in kW, with a row for each speed in m/s and a column for each turbine."""
    columns = [turbine.power_at(speed_ms, air_density_kgm3) for turbine in turbines]
    return np.reshape(columns, (len(turbines), len(speed_ms))).T


def kept_share(losses: Iterable[float]) -> float:
    """The share of gross energy that is left, Π (1 - loss): each loss acts on what the others leave.

    >>> kept_share([0.1, 0.5])
    0.45
    """
    return float(np.prod([1 - loss for loss in losses]))


def levelised_cost(
    capital: Numbers, yearly_cost: Numbers, yearly_energy: Numbers, discount_rate: float, years: int
) -> Numbers:
    """The cost of each unit of energy, in the arguments' units, over n years at a discount rate r.

    It is (capital · r / (1 - (1 + r)⁻ⁿ) + yearly cost) / yearly energy (Manwell, McGowan and Rogers 2009).

    >>> round(levelised_cost(1e6, 4e4, 3000, discount_rate=0.07, years=20), 1)  # The factor is 0.09439.
    44.8
    """
    recovery = discount_rate / (1 - (1 + discount_rate) ** -years) if discount_rate else 1 / years
    return (capital * recovery + yearly_cost) / yearly_energy
