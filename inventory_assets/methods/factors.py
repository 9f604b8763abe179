"""The emission factors of one source. A factor is per unit of activity, or a fraction of another pollutant's."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from inventory_assets.lineage.ledger import Groups, Ledger
from inventory_assets.lineage.timeline import shares_in_years
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.abatement import Abatement, whole_shares
from inventory_assets.methods.factor_scope import DETAILS, Scope, candidates, most_specific, place_of, refuse_unused
from inventory_assets.model.checks import HAS_FACTOR, UNITS, MethodError
from inventory_assets.model.frames import texts_at
from inventory_assets.model.pollutants import PAH_PARTS, POLLUTANTS
from inventory_assets.model.units import FRACTION
from inventory_assets.model.vocabulary import UNKNOWN

PERIOD = ["year", "category"]


def estimated_pollutants(factors: pd.DataFrame, source: str) -> list[str]:
    """Those with a factor, and PAH where its parts have one."""
    given = set(factors.pollutant[factors.source == source])
    if given >= set(PAH_PARTS[:3]):
        given.add("PAH")
    return [pollutant for pollutant in POLLUTANTS if pollutant in given]


class Factors:
    def __init__(
        self,
        tables: Mapping[str, pd.DataFrame],
        source: str,
        categories: Iterable[str],
        ledger: Ledger,
        has_classes: bool = False,
    ) -> None:
        rows = tables["emission_factors"]
        self.source, self.pollutants = source, estimated_pollutants(rows, source)
        self._rows = rows = rows[rows.source == source].reset_index(drop=True)
        self._candidates, categories = candidates(rows), list(categories)
        for options in self._candidates.values():
            refuse_unused(options, categories, has_classes)
        self._values = Traced.read(rows.assign(row=rows.index), ledger, "row")
        self._abatement = Abatement(tables, source, categories, rows, ledger)
        self._assumed = tables["assumed_classes"] if has_classes else None

    def places_in(self, unit: str) -> str:
        """Where the factors in that unit are written."""
        return "; ".join(map(place_of, self._rows[self._rows.unit == unit].itertuples()))

    def serving(self, wanted: pd.DataFrame) -> pd.DataFrame:
        """`wanted`, with the `row` that serves each (-1 if none), its `basis`, and whether it `names_category`."""
        rows = self._rows
        # Only what some factor names can change the choice, so it is made once for all that agree in that.
        deciding = ["pollutant", "category", *(name for name in DETAILS if name in wanted and (rows[name] != "").any())]
        deciding += ["year"] if rows[["year", "first_year", "last_year"]].any(axis=None) else []
        cases, found = Groups.of(wanted, deciding), []
        for cells in zip(*(wanted[name].take(cases.firsts).tolist() for name in deciding), strict=True):
            case = dict(zip(deciding, cells, strict=True))
            options, year = self._candidates.get(case.pop("pollutant"), []), case.pop("year", 1)
            best = most_specific(options, Scope(**case, first_year=year, last_year=year))
            found.append(best.row.Index if best else -1)
        row = np.array(found, dtype=int)[cases.of_row]
        basis, category = (texts_at([*rows[name].tolist(), ""], row) for name in ("basis", "category"))
        return wanted.reset_index(drop=True).assign(row=row, basis=basis, names_category=category != "")

    def of(self, wanted: pd.DataFrame, details: Sequence[str] = tuple(DETAILS)) -> Traced:
        """The factor per unit of activity for each `pollutant`, `year`, `category` and any class in `wanted`.

        A class that lacks a detail which the factors have takes the default that they state, and is labelled.
        """
        details = [name for name in details if name in wanted and (self._rows[name] != "").any()]
        if not details or wanted.empty:
            return self._as_given(wanted)
        detail, *others = details
        is_vague = wanted[detail].isin(["", UNKNOWN]) & self._tell_apart(wanted, detail)
        vague, key = wanted[is_vague], list(wanted.columns)
        if vague.empty:
            return self.of(wanted, others)
        mix = self._assumed_mix(vague, detail)
        has_mix = vague.category.isin(mix.rows.category)
        members = mix.rows[[*(name for name in key if name != detail), "member"]].drop_duplicates()
        by_member = self.of(members.rename(columns={"member": detail}), others).renamed(**{detail: "member"})
        name = detail.replace("_", " ")
        label = "{pollutant} factor of {category}, of unknown " + name
        mixed = by_member.mean(mix, key, label + ", mean by the assumed shares").chosen(label=label, mark="assumed")
        note = f"The mileage does not give its {name}, so it takes the factor that names none"
        general = self.of(vague[~has_mix], others).chosen(label=label, mark="assumed", note=note)
        return self.of(wanted[~is_vague], others).and_rows(mixed, general)

    def fractions(self, periods: pd.DataFrame) -> Traced:
        """For each year, category and pollutant: the `root` whose factor is per unit of activity, and the fraction.

        A root's own fraction is all of it.
        """
        served = self.serving(periods[PERIOD].merge(pd.DataFrame({"pollutant": self.pollutants}, dtype="str"), "cross"))
        adds_pah = (served.pollutant == "PAH") & (served.row < 0)
        key, is_share = [*PERIOD, "pollutant", "root"], served.basis != ""
        whole = {"value": 1.0, "unit": FRACTION, "value_id": 0, "flags": pd.Series(0, served.index, "int16")}
        roots = served.assign(root=served.pollutant, **whole).loc[~is_share & ~adds_pah, [*key, *whole]]
        resolved = Traced(roots, self._values.ledger)
        pending = self._values.look_up(served[is_share])
        for row in self._rows.take(pending.rows.row[pending.rows.unit != FRACTION]).itertuples():
            cause = f"is a fraction of {row.basis}, but its unit is {row.unit}. Use fraction, % or ppm"
            raise MethodError(UNITS, f"{place_of(row)}: the {self.source} factor for {row.pollutant} {cause}.")
        while len(pending):
            ready, pending = self._one_step_from_the_root(pending, resolved)
            resolved = resolved.and_rows(ready.by(*key))
        return (
            resolved.and_rows(self._sum_of_pah(resolved, served.loc[adds_pah, PERIOD])) if adds_pah.any() else resolved
        )

    def _one_step_from_the_root(self, pending: Traced, resolved: Traced) -> tuple[Traced, Traced]:
        """The fractions whose basis is not itself waiting, as fractions of its root; and the others."""
        bases = pending.rows[[*PERIOD, "basis"]].rename(columns={"basis": "pollutant"})
        waits = pending.has(bases)
        if waits.all():
            row = next(self._rows.take(pending.rows.row).itertuples())
            cause = f"the {self.source} factor for {row.pollutant} is a fraction of itself"
            raise MethodError(HAS_FACTOR, f"{place_of(row)}: {cause}.")
        upper = resolved.where(resolved.rows.pollutant != resolved.rows.root).renamed(pollutant="basis")
        ready = pending.where(~waits)
        is_direct = ~upper.has(ready.rows)
        chained = ready.where(~is_direct).times(upper, label="{pollutant} as a fraction of {root}")
        return ready.where(is_direct).with_key(root=lambda rows: rows.basis).and_rows(chained), pending.where(waits)

    def _sum_of_pah(self, fractions: Traced, periods: pd.DataFrame) -> Traced:
        parts = fractions.where(pollutant=PAH_PARTS).look_up_all(periods)
        if parts.rows.root.isin(PAH_PARTS).any() or len(parts.keys(*PERIOD, "root")) != len(periods):
            fix = "Give PAH a factor of its own, or make its parts fractions of one pollutant."
            raise MethodError(HAS_FACTOR, f"The {self.source} factors of the PAH parts cannot be added. {fix}")
        return parts.sum([*PERIOD, "root"], "PAH as a fraction of {root}").with_key(pollutant="PAH")

    def _as_given(self, wanted: pd.DataFrame) -> Traced:
        served = self.serving(wanted)
        found = self._values.look_up(served.assign(row=served.row.where(served.basis == "", -1)))
        return self._abatement.applied(found).by(*wanted.columns)

    def _tell_apart(self, wanted: pd.DataFrame, detail: str) -> pd.Series:
        """Whether a factor of that row's pollutant, category and year names the detail."""
        named = pd.Series(False, wanted.index)
        for pollutant, options in self._candidates.items():
            for category, first, last in {
                (one.scope[0], *one.scope[4:]) for one in options if getattr(one.scope, detail)
            }:
                is_its = (wanted.category == category) | (not category)
                named |= (wanted.pollutant == pollutant) & is_its & wanted.year.between(first, last)
        return named

    def _assumed_mix(self, vague: pd.DataFrame, detail: str) -> Traced:
        """The assumed share of each `member`, for the rows of `vague` whose category has such shares."""
        assert self._assumed is not None
        rows = self._assumed[self._assumed[detail] != ""].rename(columns={detail: "member"})
        shares = whole_shares(rows, ["category"], "member", self._values.ledger)
        return shares_in_years(shares, vague, "assumed share of {member} in {category} mileage in {year}")
