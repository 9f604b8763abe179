"""`emissions/SECTOR`: a sector's terms and national totals, by year."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.configuration.sources import Source, is_shared_by_fleet
from inventory_assets.model.declarations import checks, tables
from inventory_assets.model.findings import Finding
from inventory_assets.pipeline.families.series_needs import gap_settings, needs_of_one_year
from inventory_assets.pipeline.steps import Frames, Reader, Step, Work, YearlyEmissions, clean_need, registry_settings

_BY_SOURCE = ("emission_factors", "notation_keys", "activity_splits", "technology_shares", "abatement_efficiencies")


class Emissions(YearlyEmissions):
    code = ("methods",)

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        for sector, sources in config.sectors.items():
            wear = any(source.is_road_wear for source in sources.values())
            series = [name for source in sources.values() for name in source.series]
            # A factor for one year makes its pollutant one that the source estimates in every year.
            needs = [clean_need(name, "all", *sources) for name in _BY_SOURCE]
            needs += [need for name in dict.fromkeys(series) for need in needs_of_one_year(config.settings, name)]
            if wear:
                by_fleet = (("setting proxies, for mean mileage", is_shared_by_fleet(sources)),)
                needs.append(replace(clean_need("mileage", "all", "* mean_mileage_km"), settings=by_fleet))
                needs += [clean_need("parameters", "year", "", *sources), clean_need("assumed_classes", "all")]
                held = (clean_need(name, "nearest") for name in ("driving_pattern", "heavy_vehicles"))
                needs += [replace(need, avoided_years=config.settings.unusual_years) for need in held]
            yield cls(
                f"emissions/{sector}",
                _description(sources),
                (tables.EMISSIONS_NATIONAL, tables.EMISSION_TERMS, tables.CALCULATIONS),
                (checks.SCHEMA, checks.NOT_NEGATIVE, checks.HAS_FACTOR, checks.UNITS, checks.PARTICLES)
                + (checks.OWN_HEAVY_BASE, checks.CLASS_PARTICLES) * wear
                + (checks.NO_JUMPS, checks.STEADY_FACTORS, checks.NO_BREAKS, checks.NOTHING_LOST, checks.EXPLAINED),
                tuple(needs),
                settings=registry_settings(sources, "nfr", "snap", "method", "activity", "other_pollutants")
                | gap_settings(config.settings, *series),
                sources=sources,
            )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.methods import checks as find
        from inventory_assets.methods.class_checks import particles_of_classes
        from inventory_assets.methods.sector import sector_emissions

        frames = sector_emissions(self.sources, work.tables, work.config.settings, work.years)
        for check in (find.missing_factors, find.particles_out_of_order):
            work.findings += check(frames["emission_terms"])
        work.findings += find.mismatched_units(frames["emission_terms"], work.tables["emission_factors"])
        work.findings += find.lorries_following_cars(
            work.tables["emission_factors"], self.sources, frames["emission_terms"]
        )
        if checks.CLASS_PARTICLES in self.checks:
            work.findings += particles_of_classes(self.sources, work.tables, work.config.settings, work.years)
        return frames

    def judge(self, frame: Reader, config: Config) -> Iterator[Finding]:
        from inventory_assets.methods.lost_figures import lost_figures
        from inventory_assets.methods.series_checks import TERM_COLUMNS, unsteady_years
        from inventory_assets.methods.series_places import places_of_series
        from inventory_assets.storage.known_figures import known_figures

        settings, terms = config.settings, frame(tables.EMISSION_TERMS, TERM_COLUMNS)
        national = frame(tables.EMISSIONS_NATIONAL, ["year", "source", "pollutant", "emission_t", "notation_key"])
        yield from unsteady_years(terms, settings, partial(places_of_series, frame, settings))
        series = {name: source.series for name, source in self.sources.items()}
        yield from lost_figures(national, terms, series, known_figures(config.project), settings.years()[-1])

    def shown(self, work: Work) -> dict[int, dict[str, Any]]:
        """Every year gets the tree, as Dagster records the years of a run in any order and shows the last."""
        from inventory_assets.pipeline.families.shown.main_figure import main_figure

        shown, tree = super().shown(work), main_figure(self, work)
        return {year: {"latest main figure": tree} | shown.get(year, {}) for year in work.years} if tree else shown


def _description(sources: dict[str, Source]) -> str:
    lines = [
        f"**{one.name}**, NFR {one.nfr}{' (part)' * one.part_of_nfr}. {one.description}" for one in sources.values()
    ]
    return "\n\n".join([*lines, *dict.fromkeys(one.reference for one in sources.values())])
