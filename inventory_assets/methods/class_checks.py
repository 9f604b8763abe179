"""The order of particle sizes within each class of vehicles, which a category's mean can hide."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.methods.factor_scope import DETAILS
from inventory_assets.methods.heavy_vehicles import CLASS
from inventory_assets.methods.parameters import Parameters
from inventory_assets.methods.road_wear import Traffic
from inventory_assets.methods.series import Series
from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations import checks
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.pollutants import PARTICLES_SMALLEST_FIRST
from inventory_assets.model.wording.messages import Phrase, phrases
from inventory_assets.model.wording.messages import message as _

_ROUNDING = 1e-12


def particles_of_classes(
    sources: Mapping[str, Source], tables: Mapping[str, pd.DataFrame], settings: Settings, years: Sequence[int]
) -> Iterator[Finding]:
    """It only warns: a limit on PM10 is often all that is known of a class, and its other sizes are then too high."""
    at_risk = {name: source for name, source in sources.items() if _can_cross(name, tables)}
    if not at_risk:
        return
    traffic = Traffic(tables, Series(tables, settings, Ledger(is_kept=False)), years)
    driven = traffic.kilometres.where(traffic.kilometres.rows.value > 0).keys("year", *CLASS)
    for name, source in at_risk.items():
        factors = traffic.factors(name, source.method, Parameters(tables["parameters"], name, Ledger(is_kept=False)))
        sizes = [size for size in PARTICLES_SMALLEST_FIRST if size in factors.pollutants]
        rows = factors.of_every_part(driven.merge(pd.DataFrame({"pollutant": sizes}), how="cross")).rows
        by_size = rows.pivot(index=["year", *CLASS], columns="pollutant", values="value").reindex(columns=sizes)
        for smaller, larger in combinations(sizes, 2):
            wrong = by_size.index[by_size[smaller] > by_size[larger] * (1 + _ROUNDING)]
            for year, *vehicles in (one for one in wrong if any(one[2:])):
                pair, named = (
                    {"smaller": Phrase(smaller), "larger": Phrase(larger)},
                    phrases(filter(None, vehicles), " "),
                )
                message = _("%(vehicles)s has more %(smaller)s than %(larger)s", vehicles=named, **pair)
                advice = _("Give that class its own factor for both.")
                yield Finding(
                    checks.CLASS_PARTICLES, message, [year], advice, named, sources=[name], extent=pair.values()
                )


def _can_cross(source: str, tables: Mapping[str, pd.DataFrame]) -> bool:
    """Sizes that are the same fractions of TSP in every class are in order wherever their category's are."""
    factors, efficiencies = (
        rows[(rows.source == source) & rows.pollutant.isin(PARTICLES_SMALLEST_FIRST)]
        for rows in (tables["emission_factors"], tables["abatement_efficiencies"])
    )
    finer = factors[factors.pollutant != "TSP"]
    return bool(len(efficiencies) or (finer.basis == "").any() or (finer[DETAILS] != "").any(axis=None))
