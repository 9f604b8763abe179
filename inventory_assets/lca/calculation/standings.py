"""How the alternatives for one job stand against each other, and on which basis that is fair."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.masses import job_tonnes, tonnes_per_m2
from inventory_assets.lca.inputs.forms import Inputs
from inventory_assets.model.wording.messages import message as _

BASES = {"t": _("per tonne laid"), "m2": _("per m² paved"), "job": _("for the whole job")}
LAYER_KEYS = ("laying.thickness_mm", "laying.density_t_per_m3")


class Standing(NamedTuple):
    rank: int
    """1 is the lowest impact. Equal results share a rank."""
    change_pct: float | None
    against: str
    """The first alternative that is complete."""


def tonnes(inputs: Inputs, basis: str) -> float:
    return {"t": 1.0, "m2": tonnes_per_m2(inputs), "job": job_tonnes(inputs)}[basis]


def layers_differ(results: Iterable[Result]) -> bool:
    return len({tuple(result.scenario.inputs[key] for key in LAYER_KEYS) for result in results}) > 1


def fair_basis(results: Mapping[str, Result], wanted: str) -> str:
    """Where the layers differ, the same tonnes pave different areas, so only a basis of area compares them."""
    job_is_area = all(result.scenario.inputs["laying.quantity_unit"] == "m2" for result in results.values())
    by_area = wanted == "m2" or (wanted == "job" and job_is_area)
    return wanted if by_area or not layers_differ(results.values()) else "m2"


def totals(results: Mapping[str, Result], category: str, basis: str) -> dict[str, float]:
    """Of the complete results only: a sum that lacks a factor is no saving."""
    return {
        name: value * tonnes(result.scenario.inputs, basis)
        for name, result in results.items()
        if (value := result.impacts[category].value) is not None
    }


def standings(results: Mapping[str, Result], category: str, basis: str) -> dict[str, Standing]:
    """Empty without two complete results, and on a basis that is not fair."""
    complete = totals(results, category, basis)
    if len(complete) < 2 or fair_basis(results, basis) != basis:
        return {}
    first = next(iter(complete))
    # Rounded, so that equal results do not differ by "-0.0 %".
    return {
        name: Standing(
            1 + sum(other < total and not math.isclose(other, total) for other in complete.values()),
            round(100 * (total / complete[first] - 1), 9) + 0.0 if name != first and complete[first] > 0 else None,
            first,
        )
        for name, total in complete.items()
    }
