"""The checks of a build, by name."""

from dataclasses import dataclass

from inventory_assets.model.errors import InventoryError
from inventory_assets.model.messages import message as _


@dataclass(frozen=True)
class Check:
    name: str
    description: str
    blocking: bool = True


SCHEMA = Check("schema_and_keys", _("Every value is readable and fits its table, and no key repeats."))
NOT_NEGATIVE = Check("no_negative_quantity", _("No quantity is below zero."))
HAS_FACTOR = Check("every_activity_has_its_factor", _("No activity lacks a factor, and no factor an activity."))
UNITS = Check("units_agree", _("Each factor is per unit of its activity."))
PARTICLES = Check("particle_sizes_in_order", _("BC <= PM2.5 <= PM10 <= TSP."))
PROVINCES_SUM = Check("provinces_sum_to_nation", _("The provinces add up to the national figure within 1e-9."))
REGIONS_SUM = Check("communities_sum_to_nation", _("The communities add up to the national figure within 1e-9."))
COUNTS_HELD = Check("provinces_hold_their_counts", _("No province has less traffic than was counted there."))

READ_IN_FULL = Check("files_read_in_full", _("Nothing in the files was passed over."), blocking=False)
USUAL_FACTORS = Check("factors_in_usual_range", _("No factor is far from its usual range."), blocking=False)
CHECKED_FACTORS = Check("factors_have_a_usual_range", _("A usual range covers every factor."), blocking=False)
SOUND_PROXY = Check("proxy_is_sound", _("The proxy is the method's own, complete and recent."), blocking=False)
SOUND_ANCHORS = Check("fills_lean_on_usual_years", _("No fill leans on a year that breaks from its neighbours."), False)
NO_SEAMS = Check("fills_have_no_seam", _("No fill jumps halfway between two observed years."), blocking=False)
CLASS_PARTICLES = Check("class_sizes_in_order", _("BC <= PM2.5 <= PM10 <= TSP in each class of vehicles."), False)
ROWS_USED = Check("every_row_is_used", _("Every row of your own files counts, or gave way to a newer one."), False)
OWN_HEAVY_BASE = Check("lorries_have_their_own_base", _("No changed car factor moves lorries and buses."), False)
NO_JUMPS = Check("no_year_on_year_jump", _("No emission jumps from one year to the next."), blocking=False)
AGREES = Check("agrees_with_the_sheets", _("The methods reproduce every printed result."), blocking=False)
SCENARIOS = Check("scenarios_evaluate", _("Every life-cycle scenario can be evaluated."), blocking=False)
ALL_CURRENT = Check("every_year_is_current", _("Every table and year follows from today's inputs."), False)


@dataclass(frozen=True)
class Finding:
    """One thing that a check found. Findings with the same message are shown once, with their years."""

    check: Check
    message: str
    year: int = 0
    asset: str = ""


class MethodError(InventoryError):
    """A method cannot go on. It is reported as a failure of `check`."""

    def __init__(self, check: Check, message: str) -> None:
        super().__init__(message)
        self.check = check
