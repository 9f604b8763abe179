"""What each figure rests on, by source and year."""

from collections import defaultdict
from dataclasses import dataclass

from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import spans
from inventory_assets.reporting.figures import NOT_BUILT, Emissions, Figure
from inventory_assets.reporting.prose.wording import in_report_order


@dataclass(frozen=True)
class Standing:
    name: str
    mark: str
    meaning: str
    labels: tuple[str, ...] = ()


CALCULATED = Standing("calculated", "C", _("Calculated: published statistics are multiplied by published factors"))
NOT_ESTIMATED = Standing("missing", "–", _("Not estimated: there is no data, which does not mean zero"))
UNBUILT = Standing("unbuilt", "?", _("Not built: the calculation was not run for this year"))
_WEAKEST_FIRST = (
    Standing("projected", _("X"), _("Projected: the year is a scenario, and not an inventory year"), ("projected",)),
    Standing("filled", _("G"), _("Gap filled: an input is extrapolated or held from another year"), ("filled", "held")),
    Standing("provisional", "P", _("Provisional: an input is not yet official"), ("provisional",)),
    Standing("interpolated", "I", _("Interpolated: an input lies between two observed years"), ("interpolated",)),
    Standing("fitted", _("F"), _("Fitted: the driving pattern is not observed"), ("fitted",)),
    Standing("derived", "D", _("Derived or assumed: an input is not published as such"), ("derived", "assumed")),
)
STANDINGS = (CALCULATED, *reversed(_WEAKEST_FIRST), NOT_ESTIMATED, UNBUILT)


@dataclass(frozen=True)
class Line:
    """The pollutants of one source that stand alike in every year."""

    pollutants: list[str]
    standings: tuple[Standing, ...]


def standing_of(figure: Figure) -> Standing:
    if figure.value is None:
        return UNBUILT if figure == NOT_BUILT else NOT_ESTIMATED
    labels = figure.quality.split("+")
    return next((one for one in _WEAKEST_FIRST if set(one.labels) & set(labels)), CALCULATED)


def lines(emissions: Emissions, source: str) -> list[Line]:
    alike = defaultdict(list)
    for pollutant in in_report_order(emissions.pollutants):
        if source in emissions.estimating(pollutant):
            figures = (emissions.national(year, source, pollutant) for year in emissions.years)
            alike[tuple(map(standing_of, figures))].append(pollutant)
    return [Line(pollutants, standings) for standings, pollutants in alike.items()]


def gaps(emissions: Emissions) -> dict[str, list[tuple[str, list[str]]]]:
    """The sources, and where need be their pollutants, that lack each set of years."""
    found = defaultdict(list)
    for source in emissions.sources:
        lacking: dict[str, list[str]] = defaultdict(list)
        for line in lines(emissions, source):
            pairs = zip(emissions.years, line.standings, strict=True)
            lacking[spans(year for year, one in pairs if one in (NOT_ESTIMATED, UNBUILT))] += line.pollutants
        for years, pollutants in lacking.items():
            if years:
                found[years].append((source, pollutants if len(lacking) > 1 else []))
    return dict(sorted(found.items()))
