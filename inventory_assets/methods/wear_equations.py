"""Equations 1 to 8 of the road wear sheet's Annex III. Their constants are rows under `data_raw/factors/`.

Every pollutant is a fraction F of a factor. That is the same for all sources, and `terms` applies it.
"""

from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.heavy_vehicles import NAMED
from inventory_assets.methods.parameters import Parameters
from inventory_assets.model.wording.messages import message as _

TERM = ["year", "category", "province_code"]

_MEAN = _("{source} {pollutant} factor of {category} in {year}, {province}, mean by mileage")
_HEAVY = _("{pollutant} factor of %(vehicles)s", vehicles=NAMED)


def equation_1(kilometres: Traced, factor: Traced, speed_correction: Traced) -> Traced:
    """Tyres and brakes: E = N · RM · FE · F · S(V). Gives FE · S(V) of each term, whose activity is N · RM."""
    corrected = factor.times(speed_correction, label=_("{pollutant} factor, corrected for speed"))
    return corrected.mean(weights=kilometres, by=TERM, label=_MEAN)


def equations_2_and_3(base: Traced, axles: Traced, load: Traced, parameters: Parameters) -> Traced:
    """Tyres of a lorry or bus: FE = axles / 2 · (1.41 + 1.38 · load) · the base factor."""
    size = axles.divided_by(parameters.constant("reference_axles"), _("axles relative to a car"), "1")
    return base.times(size, _load_correction(load, parameters), label=_HEAVY)


def equations_4_and_5(base: Traced, load: Traced, parameters: Parameters) -> Traced:
    """Brakes of a lorry or bus: FE = 3.13 · (1 + 0.79 · load) · the base factor."""
    return base.times(parameters.constant("heavy_multiplier"), _load_correction(load, parameters), label=_HEAVY)


def _load_correction(load: Traced, parameters: Parameters) -> Traced:
    rise = load.times(parameters.constant("load_slope"), label=_("rise with load"), unit="1")
    return rise.plus(parameters.constant("load_empty"), _("load correction"))


def equations_6_and_7(speed: Traced, parameters: Parameters) -> Traced:
    """S(V), of tyres and of brakes: flat when slow and when fast, and a line between. Both edges are on the line."""
    slow, fast = parameters.constant("slow_below"), parameters.constant("fast_above")
    speed, label = speed.with_key(kmh=speed.rows.value), _("speed correction at {kmh} km/h")
    is_slow, is_fast = speed.rows.kmh < slow.rows.value[0], speed.rows.kmh > fast.rows.value[0]

    drop = speed.where(~is_slow & ~is_fast).times(
        parameters.constant("correction_drop"), label=_("fall with speed"), unit="1"
    )
    on_line = parameters.constant("correction_at_rest").minus(drop, _("on the middle band's line"))
    return on_line.chosen(slow, fast, label=label).and_rows(
        parameters.constant("slow_correction").chosen(speed.where(is_slow), slow, label=label),
        parameters.constant("fast_correction").chosen(speed.where(is_fast), fast, label=label),
    )


def equation_8(kilometres: Traced, factor: Traced) -> Traced:
    """Road abrasion: E = N · RM · FE · F. Gives FE of each term."""
    return factor.mean(weights=kilometres, by=TERM, label=_MEAN)
