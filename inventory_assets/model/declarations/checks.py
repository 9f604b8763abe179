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
"""Each term is judged."""
PROVINCES_SUM = Check("provinces_sum_to_nation", _("The provinces add up to the national figure within 1e-9."))
REGIONS_SUM = Check("communities_sum_to_nation", _("The communities add up to the national figure within 1e-9."))
WEIGHTS_SUM = Check("weights_sum_to_one", _("Every pattern gives each province all of its own, within 1e-9."))
CELLS_SUM = Check("cells_sum_to_provinces", _("The cells add up to each provincial figure within 1e-9."))
COUNTS_HELD = Check(
    "provinces_hold_their_counts",
    _("No province has less traffic than was counted there."),
    failure=_("A province has less traffic than was counted there."),
)
"""It blocks under the proxy `traffic`, and raises a finding under any other."""

READ_IN_FULL = _warning(
    "files_read_in_full",
    _("Nothing in the files was passed over."),
    _("Something in a file was passed over, or had to be decided."),
)
USUAL_FACTORS = _warning(
    "factors_in_usual_range", _("No factor is far from its usual range."), _("A factor lies outside its usual range.")
)
"""The ranges are rows under `factors/`."""
SOUND_PROXY = _warning(
    "proxy_is_sound",
    _("The proxy is the method's own, complete and recent."),
    _("A split among provinces rests on a proxy that is a stand-in, incomplete or from a distant year."),
)
"""A proxy is incomplete if it gives a province nothing, and distant beyond `proxy_distance_years`."""
TOWNS_HOLD = _warning(
    "towns_hold_the_population",
    _("Each province's municipalities have about its population."),
    _("The municipalities of a province do not add up to its population."),
)
"""The limit is a factor of 1.5."""
SOUND_ANCHORS = _warning(
    "fills_lean_on_usual_years",
    _("No fill leans on a year that breaks from its neighbours."),
    _("A fill is based on a year that breaks from its neighbours."),
)
"""A year breaks if it stands off each neighbour by 10 %, and by three times the series' usual yearly change. A held
driving pattern is judged too."""
NO_SEAMS = _warning(
    "fills_have_no_seam",
    _("No fill jumps halfway between two observed years."),
    _("A fill jumps halfway between two observed years."),
)
"""The setting `surrogate_ratio = "interpolated"` mends that."""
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
"""It finds a year with fewer than 20 categories (an assumed limit), categories that differ by over 2 % from their
`NATIONAL TOTAL` row, a confidential category, and a year and its base year that do not come from one file."""
KEY_TIERS = _warning(
    "key_categories_use_tier_2",
    _("No key category is estimated by a Tier 1 method."),
    _("A key category is estimated by a Tier 1 method."),
)
"""It judges the latest year, and the pollutants that the source estimates. A source without a `tier` is not judged."""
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
"""It jumps if it changes an emission by more than `jump_factor`, or if it changes by twice that factor itself. A spike
and its return are one finding."""
STEADY_FACTORS = _warning(
    "implied_factors_are_steady",
    _("No emission jumps while its activity does not."),
    _("An emission jumps while its activity does not."),
    "series",
)
"""The limit is a factor of 1.2 in emission over activity. Each category of vehicles is judged apart."""
NO_BREAKS = _warning(
    "fills_join_observed_years",
    _("No series breaks where observed and filled years meet."),
    _("A series breaks where its observed and its filled years meet."),
    "series",
)
"""The limit is 10 %. A fill by `interpolate` is not judged."""
NOTHING_LOST = _warning(
    "no_figure_is_lost",
    _("No figure has gone, or is missing only in the last year."),
    _("A figure has gone, or is missing only in the last year."),
    "series",
)
"""A figure has gone if it is a notation key now, and was a number in the last edition or in any build since."""
STEADY_SHARES = _warning(
    "provincial_shares_are_steady",
    _("No province's share jumps between two years."),
    _("A province's share jumps between two years."),
    "series",
)
"""The limit is a factor of 1.25 beyond the usual change of that year. The finding's size is the change over the sum of
the two shares, in percent."""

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
"""National figures are held against the last edition. The reason is a new one in the citation of the file behind the
change, or that of an acceptance."""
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
