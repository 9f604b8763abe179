"""The reasons for the rows of `factors/`, most of which give way to other rows or lack a partner."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import pandas as pd

from inventory_assets.methods.abatement import NO_ABATEMENT, SET, efficiency_rules, technology_rules
from inventory_assets.methods.factor_scope import DETAILS, Candidate, Rules
from inventory_assets.methods.factors import estimated_pollutants, factor_rules
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.errors import suggest
from inventory_assets.model.names.vocabulary import HEAVY_BASE, HEAVY_CATEGORIES, spoken
from inventory_assets.model.wording.messages import Phrase, joined, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.pipeline.accounting.verdict import COMPARED, Verdict, outranked_by, unused

_GIVE_THE_CLASS = _("Give mileage of that class, or its `mileage_share` under factors/.")


def _misspelt(name: str, known: Iterable[str]) -> str:
    known = set(known) - {""}
    return near if name and name not in known and (near := suggest(name, known)).endswith("?") else ""


def _what_a_range_is_of(row: Any) -> tuple[str, ...]:
    return row.source, row.pollutant, row.control, row.unit


class FactorReasons:
    def __init__(self, config: Config, rows: Callable[[str], pd.DataFrame], used: pd.DataFrame) -> None:
        """`used` are the used rows of the table that is asked about."""
        self._config, self._rows, self._used = config, rows, used

    def of(self, table: str) -> Callable[[Any], Verdict]:
        self._table = table
        return getattr(self, f"_{table}")

    def _emission_factors(self, row: Any) -> Verdict:
        return self._outranked(row) or self._unmatched(row)

    def _abatement_efficiencies(self, row: Any) -> Verdict:
        shares, factors = (self._rows(name) for name in ("technology_shares", "emission_factors"))
        if row.technology == NO_ABATEMENT:
            return unused(_("The technology `%(name)s` removes nothing. Give it another name.", name=NO_ABATEMENT))
        if not ((shares.source == row.source) & (shares.technology == row.technology) & (shares.value > 0)).any():
            fix = _("Give rows of `source, technology, share` under factors/, and mark its factors as `unabated`.")
            fix = _misspelt(row.technology, shares.technology[shares.source == row.source]) or fix
            cause = _(
                "No activity of %(source)s has a share of %(technology)s.",
                source=Phrase(row.source),
                technology=row.technology,
            )
            return unused(cause, fix)
        if not ((factors.source == row.source) & (factors.pollutant == row.pollutant)).any():
            cause = _(
                "%(source)s has no %(pollutant)s factor to abate. Add one, or remove this row.",
                source=Phrase(row.source),
                pollutant=Phrase(row.pollutant),
            )
            return unused(cause)
        cause = _(
            "No unabated %(pollutant)s factor meets a share of %(technology)s in its category, class and years.",
            pollutant=Phrase(row.pollutant),
            technology=row.technology,
        )
        return self._outranked(row) or unused(cause, _("Write `unabated` in that factor's `control` column."))

    def _technology_shares(self, row: Any) -> Verdict:
        if (self._used[SET] == [getattr(row, name) for name in SET]).all(axis=1).any():
            return unused(_("No year with an unabated factor and activity takes its shares from this year."))
        cause = _(
            "No unabated factor of %(source)s serves activity of its category and class.", source=Phrase(row.source)
        )
        fix = _("Write `unabated` in the `control` column of the factors that it should abate.")
        return self._outranked(row) or unused(cause, fix)

    def _assumed_classes(self, row: Any) -> Verdict:
        named = [name for name in DETAILS if getattr(row, name)]
        if not named:
            return unused(_("It names no fuel, segment or Euro standard. Add the one that it is a share of."))
        details, mileage = joined(map(spoken, named), " or "), self._rows("mileage")
        if ((self._used.category == row.category) & (self._used[named] != "").all(axis=1)).any():
            cause = _(
                "In the years that lean on these shares, the factors of %(category)s do not differ by %(details)s.",
                category=Phrase(row.category),
                details=details,
            )
            return unused(cause, _("Or else its mileage has its own classes. Only the set's other years count."))
        mileage = mileage[mileage.category == row.category]
        if len(mileage) and (mileage[named] != "").all(axis=None):
            return outranked_by(mileage, _("Observed classes always come before stated shares."))
        cause = _(
            "No factor tells these classes of %(category)s apart, in any year whose mileage lacks its %(details)s.",
            category=Phrase(row.category),
            details=details,
        )
        return unused(cause, _("Add a factor that names one of them, spelt as it is here."))

    def _parameters(self, row: Any) -> Verdict:
        used = self._used[self._used.parameter == row.parameter]
        own = used[(used.category == row.category) & (used.driving_mode == row.driving_mode)]
        if len(own) and not row.source:
            return outranked_by(own, _("To replace them, name the `source` in this row."))
        if (row.parameter == "speed") != bool(row.category and row.driving_mode) or bool(row.category) != bool(
            row.driving_mode
        ):
            fix = _("A speed names both a category and a driving mode, and every other constant names neither.")
            return unused(_("No method reads `%(name)s` in this form.", name=row.parameter), fix)
        if row.source:
            cause = _(
                "No calculation of %(source)s needs this `%(name)s`.", source=Phrase(row.source), name=row.parameter
            )
            return unused(cause)
        return unused(_("No calculation needs this `%(name)s`.", name=row.parameter))

    def _activity_splits(self, row: Any) -> Verdict:
        cause = _(
            "No known figure of %(source)s divides a series among categories. Check its activity.",
            source=Phrase(row.source),
        )
        return unused(cause)

    def _fleet_proxies(self, row: Any) -> Verdict:
        if len(chosen := self._used[self._used.category == row.category]):
            return outranked_by(chosen, _("It needs a lower `rank`, and a fleet of its class by province."))
        fix = _("It needs the proxy `fleet` or `traffic` under `[proxies]` in inventory.toml.")
        return unused(_("No mileage of %(category)s is shared by the fleet.", category=Phrase(row.category)), fix)

    def _notation_keys(self, row: Any) -> Verdict:
        factors = self._rows("emission_factors")
        factors = factors[factors.source == row.source]
        own = factors[factors.pollutant == row.pollutant]
        return outranked_by(own if len(own) else factors, _("A pollutant with a factor is estimated, and has no key."))

    def _usual_ranges(self, row: Any) -> Verdict:
        factors, ranges = (alike.get(_what_a_range_is_of(row), []) for alike in self._factors_and_ranges)
        covered = {one.category for one in factors if row.category in ("", one.category)}
        own = [one for one in ranges if one.quantity == row.quantity and one.category in covered - {""}]
        if covered and not row.category and covered == {one.category for one in own}:
            return outranked_by(pd.DataFrame(own), _("To replace them, name the `category` in this row."))
        if covered:
            return Verdict(COMPARED, _("Factors are only checked against it."))
        return unused(_("No factor has its source, category, pollutant, `control` and unit. Correct those."))

    @cached_property
    def _factors_and_ranges(self) -> list[dict[tuple[str, ...], list[Any]]]:
        found: list[dict[tuple[str, ...], list[Any]]] = [{}, {}]
        for alike, table in zip(found, ("emission_factors", "usual_ranges"), strict=True):
            for row in self._rows(table).itertuples():
                alike.setdefault(_what_a_range_is_of(row), []).append(row)
        return found

    def _uncertainties(self, row: Any) -> Verdict:
        used = self._used[(self._used.source == row.source) & (self._used.pollutant == row.pollutant)]
        used = used[used.category.isin(["", row.category]) | (not row.category)]
        rivals = used[(used.quantity == "activity_uncertainty") == (row.quantity == "activity_uncertainty")]
        if len(rivals):
            return outranked_by(rivals, _("A percentage comes before an interval, and then a category's own row."))
        if row.pollutant not in estimated_pollutants(self._rows("emission_factors"), row.source):
            cause = _(
                "%(source)s has no %(pollutant)s factor. Add one, or remove this row.",
                source=Phrase(row.source),
                pollutant=Phrase(row.pollutant),
            )
            return unused(cause)
        cause = _(
            "No known %(pollutant)s emission of %(source)s has an uncertainty of both activity and factor.",
            pollutant=Phrase(row.pollutant),
            source=Phrase(row.source),
        )
        return unused(cause, _("Give `activity_uncertainty`, and `factor_uncertainty` or an interval."))

    # Factors, efficiencies and sets of technology shares are chosen by the same rule.

    def _rules(self, rows: pd.DataFrame) -> Rules:
        make = {"emission_factors": factor_rules, "abatement_efficiencies": efficiency_rules}
        return make.get(self._table, technology_rules)(rows)

    @cached_property
    def _serving(self) -> Rules:
        return self._rules(self._used)

    @cached_property
    def _candidates(self) -> dict[tuple[Any, ...], Candidate]:
        return {self._identity(one.row): one for one in self._rules(self._rows(self._table)).candidates}

    def _identity(self, row: Any) -> tuple[Any, ...]:
        return tuple(getattr(row, name) for name in (SET if self._table == "technology_shares" else ["value_id"]))

    def _outranked(self, row: Any) -> Verdict | None:
        own = self._candidates[self._identity(row)]
        rivals = [one for one in self._serving.rivals_of(row) if one.row.source == row.source]
        winners = [one for one in rivals if one.scope.overlaps(own.scope) and one.outranks(own)]
        fix = _("To replace them, give a row for each of their categories and classes.")
        if winners and self._table != "technology_shares":
            fix = _(
                "To replace them, give a row for each of their categories and classes, "
                "or write %(priority)s in a `priority` column of this row.",
                priority=max(one.row.priority for one in winners) + 1,
            )
        if not winners and row.category == HEAVY_BASE:
            own_rows = [one for one in rivals if one.scope.category in HEAVY_CATEGORIES]
            winners = [one for one in own_rows if one.scope._replace(category="").overlaps(own.scope)]
            winners *= len({one.scope.category for one in winners}) == len(HEAVY_CATEGORIES)
        return outranked_by(self._serving.rows.take([one.row.Index for one in winners]), fix) if winners else None

    @cached_property
    def _segments(self) -> set[str]:
        """Unlike fuels and Euro standards, segments are free text, so the reader lets a slip through."""
        return {name for table in ("mileage", "assumed_classes") for name in self._rows(table).segment.unique()}

    def _unmatched(self, row: Any) -> Verdict:
        about = phrases((row.source, row.category), " ")
        if any(getattr(row, name) for name in DETAILS):
            fix = _misspelt(row.segment, self._segments) or _GIVE_THE_CLASS
            return unused(_("No mileage is of its class, in its years."), fix)
        if row.category == HEAVY_BASE and self._config.sources[row.source].method == "road_abrasion":
            return unused(_("Road abrasion is not scaled from a base. Name `heavy_duty` or `bus`."))
        cause = _(
            "No known figure of %(about)s takes it: its years have no activity, or it is only multiplied by zero.",
            about=about,
        )
        return unused(cause, _("Check the activity, its years and its `basis`."))
