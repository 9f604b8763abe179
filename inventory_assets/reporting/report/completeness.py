"""What each figure rests on, by source and year."""

from collections import defaultdict
from dataclasses import dataclass

from inventory_assets.model.years import spans
from inventory_assets.reporting.figures import NOT_BUILT, Emissions, Figure
from inventory_assets.reporting.report.wording import in_report_order


@dataclass(frozen=True)
class Standing:
    name: str
    mark: str
    meaning: str
    labels: tuple[str, ...] = ()


MEASURED = Standing("measured", "M", "Measured: reported statistics times published factors")
NOT_ESTIMATED = Standing("missing", "–", "Not estimated: no data, which is not zero")
UNBUILT = Standing("unbuilt", "?", "Not built: the calculation was not run for this year")
_WEAKEST_FIRST = (
    Standing("filled", "G", "Gap filled, or an input held from another year", ("filled", "held", "interpolated")),
    Standing("fitted", "F", "Fitted: the driving pattern is not observed", ("fitted",)),
    Standing("derived", "D", "Derived or assumed: an input is not published as such", ("derived", "assumed")),
)
STANDINGS = (MEASURED, *reversed(_WEAKEST_FIRST), NOT_ESTIMATED, UNBUILT)


@dataclass(frozen=True)
class Line:
    """The pollutants of one source that stand alike in every year."""

    pollutants: list[str]
    standings: tuple[Standing, ...]


def standing_of(figure: Figure) -> Standing:
    if figure.value is None:
        return UNBUILT if figure == NOT_BUILT else NOT_ESTIMATED
    labels = figure.quality.split("+")
    return next((one for one in _WEAKEST_FIRST if set(one.labels) & set(labels)), MEASURED)


def lines(emissions: Emissions, source: str) -> list[Line]:
    alike = defaultdict(list)
    for pollutant in in_report_order(emissions.pollutants):
        if source in emissions.estimating(pollutant):
            figures = (emissions.national(year, source, pollutant) for year in emissions.years)
            alike[tuple(map(standing_of, figures))].append(pollutant)
    return [Line(pollutants, standings) for standings, pollutants in alike.items()]


def gaps(emissions: Emissions) -> dict[str, list[str]]:
    """The sources, and where need be their pollutants, that lack each set of years."""
    found = defaultdict(list)
    for source, row in emissions.sources.items():
        lacking: dict[str, list[str]] = defaultdict(list)
        for line in lines(emissions, source):
            pairs = zip(emissions.years, line.standings, strict=True)
            lacking[spans(year for year, one in pairs if one in (NOT_ESTIMATED, UNBUILT))] += line.pollutants
        for years, pollutants in lacking.items():
            if years:
                found[years].append(row["name"] + (f" ({', '.join(pollutants)})" if len(lacking) > 1 else ""))
    return dict(sorted(found.items()))
