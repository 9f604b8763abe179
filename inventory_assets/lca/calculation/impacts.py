"""The impact categories. Each is a sum of terms: one amount times one factor."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from inventory_assets.lca.calculation.consumption import CONTRIBUTORS, Consumption
from inventory_assets.lca.calculation.masses import Masses
from inventory_assets.lca.inputs.factors import Factor, Factors
from inventory_assets.lca.inputs.flows import A2_INDICATORS, FLOWS, INDICATORS, PER_UNITS, SUBSTANCES, unit_words
from inventory_assets.model.wording.messages import message as _


class Category(NamedTuple):
    label: str
    unit: str
    method: str
    indicators: tuple[str, ...] = ()


CATEGORIES = {
    "climate": Category(
        _("Climate change"),
        "kg CO2e",
        _("Global warming potential over 100 years, as each source of a factor characterises it"),
        ("climate", "climate_combustion", "climate_upstream"),
    ),
    "raw_materials": Category(
        _("Raw materials"),
        "kg",
        _("Mass of the materials bought, reclaimed ones included; no fuel, process water or upstream mass"),
    ),
    "abiotic_depletion": Category(
        _("Abiotic depletion"),
        "kg Sb e",
        _("CML depletion of elements, plus fossil energy at the factor set's antimony equivalent"),
        ("abiotic_depletion", "fossil_energy"),
    ),
    "energy": Category(
        _("Energy demand"),
        "MJ",
        _("Renewable and non-renewable primary energy, that held in the binder included"),
        ("energy_non_renewable", "energy_renewable"),
    ),
    "acidification": Category(
        _("Acidification"),
        "kg SO2e",
        _("CML acidification potential; not the manual's mol H+, to which it has no exact conversion"),
        ("acidification", "nox", "so2"),
    ),
    "eutrophication": Category(
        _("Eutrophication"), "g PO4e", _("CML eutrophication potential"), ("eutrophication", "nox")
    ),
    "oxidants": Category(
        _("Oxidant formation"),
        "g C2H4e",
        _("CML photochemical ozone creation potential"),
        ("oxidants", "nox", "co", "hc", "so2"),
    ),
    "waste_balance": Category(
        _("Virgin materials and waste"),
        "kg",
        _("Raw materials, less the waste used, plus the waste made; lower is better"),
    ),
}
# These have a result only where a factor is given for them: none is bundled.
A2_CATEGORIES = {
    name: Category(
        indicator.label,
        unit_words(next(iter(indicator.units))),
        _("EN 15804+A2, from factors given in this unit only; never converted from CML"),
        (name, *(substance for substance, flow in SUBSTANCES.items() if name in flow.indicators)),
    )
    for name, indicator in A2_INDICATORS.items()
}
ALL_CATEGORIES = CATEGORIES | A2_CATEGORIES
WASTE_MATERIALS = frozenset(
    {"untreated_rap", "screened_rap", "crushed_rap", "recycled_aggregate", "slag_aggregate", "crumb_rubber"}
)


class Term(NamedTuple):
    """`value` is `amount` times the factor times `weight`, or None when a factor is missing."""

    contributor: str
    flow: str
    indicator: str
    amount: float
    amount_unit: str
    factor: Factor | None
    weight: float | None
    value: float | None
    quality: str
    """`specific`, `proxy`, `missing`, or `balance` for a mass that needs no factor."""
    potency: Factor | None = None
    """The characterisation factor that is part of `weight`."""


@dataclass(frozen=True)
class Impact:
    category: str
    terms: tuple[Term, ...]

    @property
    def partial(self) -> bool:
        return any(term.value is None for term in self.terms)

    @property
    def known(self) -> float | None:
        """The sum of the terms that have a factor; None if none has."""
        values = [term.value for term in self.terms if term.value is not None]
        return math.fsum(values) if values or not self.terms else None

    @property
    def value(self) -> float | None:
        return None if self.partial else self.known

    @property
    def proxy_share(self) -> float | None:
        """Of the known terms, by size, so that a negative term cannot hide a proxy."""
        sizes = [(abs(term.value), term.quality) for term in self.terms if term.value is not None]
        whole = math.fsum(size for size, _quality in sizes)
        if not whole:
            return None if self.partial else 0.0
        return math.fsum(size for size, quality in sizes if quality == "proxy") / whole

    @property
    def missing(self) -> list[str]:
        """The rows that a background file would have to add, as `flow: indicator`."""
        rows = (
            f"{term.flow}: {term.indicator}" if term.factor is None else f"{term.indicator}: {self.category}"
            for term in self.terms
            if term.value is None
        )
        return list(dict.fromkeys(rows))

    def of(self, contributors: Iterable[str]) -> "Impact":
        wanted = set(contributors)
        return Impact(self.category, tuple(term for term in self.terms if term.contributor in wanted))

    def of_stage(self, stage: str) -> "Impact":
        return self.of(name for name, contributor in CONTRIBUTORS.items() if contributor.stage == stage)

    def of_modules(self, *modules: str) -> "Impact":
        return self.of(name for name, contributor in CONTRIBUTORS.items() if contributor.module in modules)

    def by_contributor(self) -> dict[str, "Impact"]:
        present = {term.contributor for term in self.terms}
        return {name: self.of([name]) for name in CONTRIBUTORS if name in present}


def impact(category: str, masses: Masses, used: Consumption, factors: Factors) -> Impact:
    if not (indicators := ALL_CATEGORIES[category].indicators):
        return Impact(category, tuple(_mass_terms(category, masses)))
    terms = (
        _term(category, contributor, flow, indicator, amounts, factors)
        for (contributor, flow), amounts in used.lines.items()
        for indicator in indicators
        if indicator in FLOWS[flow].indicators
    )
    return Impact(category, tuple(terms))


def _term(
    category: str, contributor: str, flow: str, indicator: str, amounts: dict[str, float], factors: Factors
) -> Term:
    factor = factors.of(contributor, flow, indicator)
    if factor is None:
        measure = FLOWS[flow].measures[0]
        return Term(contributor, flow, indicator, amounts[measure], measure, None, None, None, "missing")
    measure, size = PER_UNITS[factor.per]
    amount = amounts[measure] / size
    weight, proxy = INDICATORS[indicator].units[factor.unit], factor.proxy
    potency = None
    if indicator in SUBSTANCES:
        if (potency := factors.background.get((indicator, category))) is None:
            return Term(contributor, flow, indicator, amount, factor.per, factor, None, None, "missing")
        weight, proxy = weight * potency.size(category), proxy or potency.proxy
    value, quality = amount * factor.value * weight, "proxy" if proxy else "specific"
    return Term(contributor, flow, indicator, amount, factor.per, factor, weight, value, quality, potency)


def _mass_terms(category: str, masses: Masses) -> list[Term]:
    bought = [(name, material.nature, material.bought_kg) for name, material in masses.materials.items()]
    parts = [(name, nature, "mass", kg, 1.0) for name, nature, kg in bought]
    if category == "waste_balance":
        parts += [(name, nature, "waste_used", kg, -1.0) for name, nature, kg in bought if nature in WASTE_MATERIALS]
        parts += [
            ("stockpile_waste", "waste", "waste_made", masses.stockpile_waste_kg, 1.0),
            ("plant_rejects", "waste", "waste_made", masses.plant_rejects_kg, 1.0),
            ("laying_waste", "waste", "waste_made", masses.laying_waste_kg, 1.0),
        ]
    return [
        Term(contributor, flow, indicator, kg, "kg", None, sign, sign * kg, "balance")
        for contributor, flow, indicator, kg, sign in parts
        if kg
    ]
