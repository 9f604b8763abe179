"""How the alternatives for one job stand against each other, and what a reader must know to judge that."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from inventory_assets.lca.calculation.calculator import Result
from inventory_assets.lca.calculation.declarations import SHORTFALL, against_declarations
from inventory_assets.model.messages import message as _

BASES = {"t": _("per tonne laid"), "m2": _("per m² paved"), "job": _("for the whole job")}


class Standing(NamedTuple):
    rank: int
    """1 is the lowest impact. Equal results share a rank."""
    change_pct: float | None
    against: str
    """The first alternative that is complete."""


def tonnes(result: Result, basis: str) -> float:
    return {"t": 1.0, "m2": result.tonnes_per_m2, "job": result.job_t}[basis]


def standings(results: Mapping[str, Result], category: str, basis: str) -> dict[str, Standing]:
    """Of the complete results only, if there are two: a sum that lacks a factor is no saving."""
    values = {name: result.impacts[category].value for name, result in results.items()}
    totals = {name: value * tonnes(results[name], basis) for name, value in values.items() if value is not None}
    if len(totals) < 2:
        return {}
    first = next(iter(totals))
    return {
        name: Standing(
            1 + sum(other < total and not math.isclose(other, total) for other in totals.values()),
            100 * (total / totals[first] - 1) if name != first and totals[first] > 0 else None,
            first,
        )
        for name, total in totals.items()
    }


def layer_caution(results: Iterable[Result], basis: str) -> Iterator[str]:
    listed = list(results)
    if all(math.isclose(result.tonnes_per_m2, listed[0].tonnes_per_m2) for result in listed):
        return
    if basis == "t" or (basis == "job" and listed[0].scenario.inputs["laying.quantity_unit"] == "t"):
        yield _("The layers differ in thickness or density, so the same tonnes pave different areas. Compare per m².")
    else:
        yield _("The layers differ in thickness or density. The comparison holds only if they last equally long.")


def range_cautions(results: Mapping[str, Result]) -> list[str]:
    texts = {name: against_declarations(result).text for name, result in results.items()}
    outside = [_("%(name)s: %(text)s", name=name, text=text) for name, text in texts.items() if text]
    return [*outside, SHORTFALL] if outside else []


def provenance_cautions(results: Iterable[Result]) -> Iterator[str]:
    """Also for a project whose copy of the bundled factors words their source less plainly."""
    terms = (term for result in results for term in result.impacts["climate"].terms)
    sources = {term.factor.source for term in terms if term.factor}
    if any("Orden Circular 3/2024" in source and "third" in source for source in sources):
        yield _(
            "The factors credited to Orden Circular 3/2024 come from a third party's list, "
            "which nobody has checked against the order."
        )
