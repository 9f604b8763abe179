"""The checks of a build, by name."""

from dataclasses import dataclass
from typing import Literal

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.wording.messages import message as _


@dataclass(frozen=True)
class Check:
    name: str
    description: str
    blocking: bool = True
    judges: Literal["run", "series", "inventory"] = "run"
    """The years that a run calculates; every stored year of its asset; or the published inventory as a whole."""
    failure: str = ""
    """What has happened where it is not met. One that always blocks has none, as nothing is stored then."""


def _warning(name: str, rule: str, failure: str, judges: Literal["run", "series", "inventory"] = "run") -> Check:
    return Check(name, rule, blocking=False, judges=judges, failure=failure)


SCHEMA = Check("schema_and_keys", _("Every value is readable and fits its table, and no key repeats."))
NOT_NEGATIVE = Check("no_negative_quantity", _("No quantity is below zero."))
HAS_FACTOR = Check("every_activity_has_its_factor", _("No activity lacks a factor, and no factor an activity."))
UNITS = Check("units_agree", _("Each factor is per unit of its activity."))
PARTICLES = Check("particle_sizes_in_order", _("BC <= PM2.5 <= PM10 <= TSP."))
PROVINCES_SUM = Check("provinces_sum_to_nation", _("The provinces add up to the national figure within 1e-9."))
REGIONS_SUM = Check("communities_sum_to_nation", _("The communities add up to the national figure within 1e-9."))
WEIGHTS_SUM = Check("weights_sum_to_one", _("Every pattern gives each province all of its own, within 1e-9."))
CELLS_SUM = Check("cells_sum_to_provinces", _("The cells add up to each provincial figure within 1e-9."))
COUNTS_HELD = Check(
    "provinces_hold_their_counts",
    _("No province has less traffic than was counted there."),
    failure=_("A province has less traffic than was counted there."),
)

READ_IN_FULL = _warning(
    "files_read_in_full",
    _("Nothing in the files was passed over."),
    _("Something in a file was passed over, or had to be decided."),
)
USUAL_FACTORS = _warning(
    "factors_in_usual_range", _("No factor is far from its usual range."), _("A factor lies outside its usual range.")
)
SOUND_PROXY = _warning(
    "proxy_is_sound",
    _("The proxy is the method's own, complete and recent."),
    _("A split among provinces rests on a proxy that is a stand-in, incomplete or from a distant year."),
)
TOWNS_HOLD = _warning(
    "towns_hold_the_population",
    _("Each province's municipalities have about its population."),
    _("The municipalities of a province do not add up to its population."),
)
SOUND_ANCHORS = _warning(
    "fills_lean_on_usual_years",
    _("No fill leans on a year that breaks from its neighbours."),
    _("A fill is based on a year that breaks from its neighbours."),
)
NO_SEAMS = _warning(
    "fills_have_no_seam",
    _("No fill jumps halfway between two observed years."),
    _("A fill jumps halfway between two observed years."),
)
CLASS_PARTICLES = _warning(
    "class_sizes_in_order",
    _("BC <= PM2.5 <= PM10 <= TSP in each class of vehicles."),
    _("A class of vehicles emits more of a fine particle size than of a coarser one that includes it."),
)
OWN_HEAVY_BASE = _warning(
    "lorries_have_their_own_base",
    _("No changed car factor moves lorries and buses."),
    _("A changed factor of cars also moves lorries and buses."),
)
AGREES = _warning(
    "agrees_with_the_sheets",
    _("The methods reproduce every printed result."),
    _("Some printed results are not reproduced."),
)
WHOLE_TOTALS = _warning(
    "national_totals_are_whole",
    _("The national totals are those of one whole submission."),
    _("The national totals may not be those of one whole submission."),
)
KEY_TIERS = _warning(
    "key_categories_use_tier_2",
    _("No key category is estimated by a Tier 1 method."),
    _("A key category is estimated by a Tier 1 method."),
)
SCENARIOS = _warning(
    "scenarios_evaluate",
    _("Every life-cycle scenario can be evaluated."),
    _("A life-cycle scenario cannot be evaluated."),
)

NO_JUMPS = _warning(
    "no_year_on_year_jump",
    _("No activity jumps from one year to the next."),
    _("An activity jumps from one year to the next."),
    "series",
)
STEADY_FACTORS = _warning(
    "implied_factors_are_steady",
    _("No emission jumps while its activity does not."),
    _("An emission jumps while its activity does not."),
    "series",
)
NO_BREAKS = _warning(
    "fills_join_observed_years",
    _("No series breaks where observed and filled years meet."),
    _("A series breaks where its observed and its filled years meet."),
    "series",
)
NOTHING_LOST = _warning(
    "no_figure_is_lost",
    _("No figure has gone, or is missing only in the last year."),
    _("A figure has gone, or is missing only in the last year."),
    "series",
)
STEADY_SHARES = _warning(
    "provincial_shares_are_steady",
    _("No province's share jumps between two years."),
    _("A province's share jumps between two years."),
    "series",
)

ROWS_USED = _warning(
    "every_row_is_used",
    _("Every row of your own files counts, or gave way to a newer one."),
    _("Some rows of your own files do not count."),
    "inventory",
)
CHECKED_FACTORS = _warning(
    "factors_have_a_usual_range",
    _("A usual range covers every factor."),
    _("A factor has no usual range to be checked against."),
    "inventory",
)
EXPLAINED = _warning(
    "recalculations_have_reasons",
    _("Every recalculation above 10 % has a reason."),
    _("A recalculation above 10 % has no reason."),
    "inventory",
)
ALL_CURRENT = _warning(
    "every_year_is_current",
    _("Every table and year follows from today's inputs."),
    _("Some tables or years no longer follow from the inputs."),
    "inventory",
)

CHECKS = {one.name: one for one in list(globals().values()) if isinstance(one, Check)}


class MethodError(InventoryError):
    """A method cannot go on. It is reported as a failure of `check`."""

    def __init__(self, check: Check, message: str) -> None:
        super().__init__(message)
        self.check = check
