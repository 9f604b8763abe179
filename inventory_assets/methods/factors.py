"""The emission factors of one source, for each year, class and pollutant."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory_assets.lineage.frames import stack
from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.abatement import Abatement
from inventory_assets.methods.class_shares import VAGUE, ClassShares
from inventory_assets.methods.factor_scope import DETAILS, Candidate, Rules, Scope, any_holds, place_of
from inventory_assets.model.declarations.checks import HAS_FACTOR, UNITS, MethodError
from inventory_assets.model.names.pollutants import PAH_PARTS, POLLUTANTS
from inventory_assets.model.names.units import FRACTION
from inventory_assets.model.names.vocabulary import HEAVY_BASE, HEAVY_CATEGORIES
from inventory_assets.model.wording.messages import Phrase
from inventory_assets.model.wording.messages import message as _

PERIOD = ["year", "category"]
PER_KM = "g/km"
_CAR = "passenger_car"


def estimated_pollutants(factors: pd.DataFrame, source: str) -> list[str]:
    """Those with a factor, and PAH where its parts have one."""
    given = set(factors.pollutant[factors.source == source])
    if given >= set(PAH_PARTS[:3]):
        given.add("PAH")
    return [pollutant for pollutant in POLLUTANTS if pollutant in given]


def factor_rules(rows: pd.DataFrame) -> Rules:
    return Rules(rows, ["pollutant"], "{source} factor for {pollutant}")


@dataclass(frozen=True)
class Vehicles:
    """What the factors of a source need to know if its activity is mileage."""

    shares: ClassShares
    by_load: Callable[[Traced], Traced] | None
    """The factor of each class of lorries and buses from its base. None where the method has no such equation."""


class Factors:
    def __init__(
        self,
        tables: Mapping[str, pd.DataFrame],
        source: str,
        categories: Iterable[str],
        ledger: Ledger,
        vehicles: Vehicles | None = None,
    ) -> None:
        rows, categories = tables["emission_factors"], list(categories)
        self.source, self.pollutants, self.ledger = source, estimated_pollutants(rows, source), ledger
        self._vehicles, self._by_load = vehicles, vehicles.by_load if vehicles else None
        self._rules, self._abatement = factor_rules(rows[rows.source == source]), Abatement(tables, source, ledger)
        self._rules.refuse_strangers(categories, has_classes=bool(vehicles))
        self._rules.refuse_shadowed(categories)
        self._abatement.refuse_faults(self._rules.rows, categories, has_classes=bool(vehicles))
        self.values = Traced.read(self._rules.rows.reset_index(names="row"), ledger, "row")
        self.pah_parts = [name for name in PAH_PARTS if name in self.pollutants]
        self.pah_parts *= set(PAH_PARTS[:3]) <= set(self.pollutants)

    def of(self, wanted: pd.DataFrame) -> Traced:
        """The factor per unit of activity for each `pollutant`, `year`, `category` and any class in `wanted`."""
        if self._vehicles is None:
            return self._of_classes(wanted)
        return self._vehicles.shares.mean(self._labelled_where_vague, wanted, self._matters)

    def of_every_part(self, wanted: pd.DataFrame) -> Traced:
        """The factors of the classes that `wanted` divides into, by every set of shares."""
        assert self._vehicles is not None
        return self._of_classes(self._vehicles.shares.finest(wanted))

    def serving(self, wanted: pd.DataFrame) -> pd.DataFrame:
        """`wanted`, with the `row` that serves each (-1 if none), its `basis`, and whether it `is_unabated`.

        Where that row is the base of a lorry or bus, `taken_from` is its category.
        """
        rules, wanted = self._rules, wanted.reset_index(drop=True)
        row, taken_from = rules.choose(wanted), np.full(len(wanted), "", dtype=object)
        borrows = self._is_scaled(wanted) & (rules.cells("category", row) == "")
        if borrows.any():
            row[borrows], taken_from[borrows] = self._heavy_base(wanted[borrows])
        for one in rules.rows.take(np.unique(row[row >= 0])).itertuples():
            self._require_its_unit(one)
        is_unabated = rules.cells("control", row) == "unabated"
        return wanted.assign(row=row, basis=rules.cells("basis", row), taken_from=taken_from, is_unabated=is_unabated)

    def can_differ_from_its_basis(self, wanted: pd.DataFrame) -> np.ndarray:
        """Whether that pollutant has a row for some class, or an efficiency, in that year and category."""
        own = [one for one in self._rules.candidates if any(one.scope.details)]
        own += self._abatement.efficiencies.candidates
        found = np.zeros(len(wanted), dtype=bool)
        for pollutant in {one.row.pollutant for one in own}:
            scopes = self._scopes(one for one in own if one.row.pollutant == pollutant)
            found |= (wanted.pollutant == pollutant).to_numpy() & any_holds(scopes, wanted)
        return found

    def circular(self, row: int) -> MethodError:
        about = self._rules.about(next(self._rules.rows.take([row]).itertuples()))
        return MethodError(HAS_FACTOR, f"{about} is a fraction of itself.")

    def _labelled_where_vague(self, wanted: pd.DataFrame) -> Traced:
        factor = self._of_classes(wanted)
        for detail in (name for name in DETAILS if name in wanted):
            is_vague = factor.rows[detail].isin(VAGUE) & self._is_named(factor.rows, detail)
            if is_vague.any():
                name = Phrase(detail.replace("_", " "))
                label = _("{pollutant} factor of {category}, of unknown %(detail)s", detail=name)
                note = _(
                    "The mileage does not give its %(detail)s, so it takes the factor that names none", detail=name
                )
                vague = factor.where(is_vague).chosen(label=label, mark="assumed", note=note)
                factor = factor.where(~is_vague).and_rows(vague)
        return factor

    def _of_classes(self, wanted: pd.DataFrame) -> Traced:
        factor = self._from_rows(wanted)
        is_sum = (factor.rows.pollutant == "PAH") & factor.rows.value.isna() & bool(self.pah_parts)
        if not is_sum.any():
            return factor
        classes = factor.rows.loc[is_sum, wanted.columns].drop(columns="pollutant")
        parts = self._from_rows(classes.merge(pd.DataFrame({"pollutant": self.pah_parts}), how="cross"))
        summed = parts.sum(list(classes.columns), _("PAH factor of {category}")).with_key(pollutant="PAH")
        return factor.where(~is_sum).and_rows(summed)

    def _from_rows(self, wanted: pd.DataFrame) -> Traced:
        """The factor at the end of each chain of fractions, times those fractions, and then abated."""
        cases = wanted.reset_index(drop=True).reset_index(names="case")
        links = self._chains(cases)
        factor = self._per_unit(links[-1])
        for link in reversed(links[:-1]):
            fractions = self.values.look_up(link.loc[link.basis != "", ["case", "pollutant", "category", "row"]])
            of_basis = factor.by("case", "taken_from").times(fractions, label=_("{pollutant} factor of {category}"))
            factor = self._per_unit(link[link.basis == ""]).and_rows(of_basis)
        factor, chains = factor.look_up(cases), stack(links)
        is_abated = factor.rows.case.isin(chains.case[chains.is_unabated]) & factor.rows.value.notna()
        if is_abated.any():
            places = np.array([*map(place_of, self._rules.rows.itertuples()), ""])
            chains = chains.assign(place=places[chains.row.where(chains.is_unabated, -1)])
            factor = factor.where(~is_abated).and_rows(self._abatement.applied(factor.where(is_abated), chains))
        return factor.by(*wanted.columns)

    def _chains(self, cases: pd.DataFrame) -> list[pd.DataFrame]:
        """The row that serves each case; then the rows that serve the bases of those that are fractions; and so on."""
        links = [self.serving(cases)]
        while len(fractions := links[-1][links[-1].basis != ""]):
            if len(links) > len(self.pollutants):
                raise self.circular(fractions.row.iloc[0])
            links.append(self.serving(fractions[cases.columns].assign(pollutant=fractions.basis)))
        return links

    def _per_unit(self, served: pd.DataFrame) -> Traced:
        given, is_base = self.values.look_up(served), (served.taken_from != "").to_numpy()
        if self._by_load and is_base.any():
            given = given.where(~is_base).and_rows(self._by_load(given.where(is_base)))
        return given.by("case", "taken_from")

    def _heavy_base(self, heavy: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """The row for lorries and buses that have none of their own, and its category if it is to be scaled."""
        rules = self._rules
        row = rules.choose(heavy.assign(category=HEAVY_BASE))
        follows_cars = np.all([rules.cells(name, row) == "" for name in ("basis", "category", *DETAILS)], axis=0)
        of_cars = rules.choose(heavy.loc[follows_cars, ["pollutant", "year"]].assign(category=_CAR))
        row[follows_cars] = np.where(rules.cells("basis", of_cars) == "", of_cars, -1)
        is_base = (row >= 0) & (rules.cells("basis", row) == "")
        return row, np.where(is_base, np.where(follows_cars, _CAR, HEAVY_BASE), "")

    def _require_its_unit(self, row: pd.Series) -> None:
        if row.basis and row.unit != FRACTION:
            cause = f"is a fraction of {row.basis}, but its unit is {row.unit}. Use fraction, % or ppm"
            raise MethodError(UNITS, f"{self._rules.about(row)} {cause}.")
        if self._vehicles and not row.basis and row.unit != PER_KM:
            raise MethodError(UNITS, f"{self._rules.about(row)} is in {row.unit}, but mileage needs {PER_KM}.")

    # Which details can change a factor. Mileage is divided, or labelled as assumed, only for those.

    def _matters(self, wanted: pd.DataFrame, detail: str) -> np.ndarray:
        """The load and the axles of a lorry go by its class too."""
        return self._is_named(wanted, detail) | self._is_scaled(wanted)

    def _is_scaled(self, wanted: pd.DataFrame) -> np.ndarray:
        return wanted.category.isin(HEAVY_CATEGORIES).to_numpy() & bool(self._by_load)

    def _is_named(self, wanted: pd.DataFrame, detail: str) -> np.ndarray:
        named = np.zeros(len(wanted), dtype=bool)
        for pollutant in wanted.pollutant.unique():
            if scopes := self._scopes(one for one in self._rows_behind(pollutant) if getattr(one.scope, detail)):
                named |= (wanted.pollutant == pollutant).to_numpy() & any_holds(scopes, wanted)
        return named

    def _rows_behind(self, pollutant: str) -> list[Candidate]:
        """Every factor, efficiency and set of technology shares that could enter that pollutant's factor."""
        names, factors = [pollutant, *self.pah_parts * (pollutant == "PAH")], []
        for name in names:
            options = self._rules.options.get((name,), [])
            names += {one.row.basis for one in options} - {"", *names}
            factors += options
        if not any(one.row.control for one in factors):
            return factors
        efficiencies = [one for one in self._abatement.efficiencies.candidates if one.row.pollutant in names]
        return factors + efficiencies + self._abatement.sets.candidates

    def _scopes(self, rows: Iterable[Candidate]) -> list[Scope]:
        """Lorries and buses may borrow any row of their base, and the abatement of cars."""
        scopes = []
        for scope, row in rows:
            is_lent = scope.category == HEAVY_BASE or (scope.category == _CAR and row.quantity != "value")
            borrowers = HEAVY_CATEGORIES if self._by_load and is_lent else ()
            scopes += [scope, *(scope._replace(category=name) for name in borrowers)]
        return scopes
