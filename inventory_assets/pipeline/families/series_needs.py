"""Which rows a yearly series rests on, through its fills and their surrogates."""

from collections.abc import Iterator
from dataclasses import replace

from inventory_assets.model.configuration.settings import Settings
from inventory_assets.model.declarations.datasets import tables_of_series
from inventory_assets.model.names.vocabulary import VEHICLE_CATEGORIES
from inventory_assets.pipeline.steps import Need, Reach, clean_need

_SLICED_BY_SERIES = ("asphalt_production", "other_activity")


def gap_settings(settings: Settings, *series: str) -> dict[str, object]:
    """Those behind the series and their surrogates."""
    gaps = {name: settings.gaps[name] for one in series for name in settings.chain(one) if name in settings.gaps}
    found: dict[str, object] = {f"setting gaps.{name}": gap.model_dump() for name, gap in gaps.items()}
    if any(gap.method == "surrogate" for gap in gaps.values()):
        found["setting surrogate_ratio"] = settings.surrogate_ratio
    if "mileage" in series:
        found["setting exclude_pattern_years"] = settings.exclude_pattern_years
    return found


def needs_of_every_year(settings: Settings, name: str) -> list[Need]:
    return [need for link in settings.chain(name) for need in _own_needs(link, "all")]


def needs_of_one_year(settings: Settings, name: str) -> Iterator[Need]:
    """An observed year rests on its own rows alone, and a filled one on every year's."""
    own = _own_needs(name, "year")
    yield from own
    if name in settings.gaps:
        totals = tuple(f"{category} mileage_km" for category in VEHICLE_CATEGORIES)
        observed = replace(own[0], slices=totals) if name == "mileage" else own[0]
        yield from (replace(need, unless=observed) for need in needs_of_every_year(settings, name))


def _own_needs(name: str, reach: Reach) -> list[Need]:
    needs = [
        clean_need(raw.name, reach, name if raw.name in _SLICED_BY_SERIES else "*") for raw in tables_of_series(name)
    ]
    return [*needs, clean_need("parameters", "year", "", "roofing")] if name == "roofing_t" else needs
