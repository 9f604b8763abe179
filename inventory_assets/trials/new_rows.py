"""What becomes of each row of the files that are being tried."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from inventory_assets.ingest.files import is_citation, plain_name
from inventory_assets.ingest.layout.leftovers import quoted
from inventory_assets.model.configuration.settings import CORRECTIONS_FILE
from inventory_assets.model.declarations.datasets import CENSUS_RULES, CLEAN_TABLES, OTHER_FOLDERS, RAW_TABLES, RECIPES
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import sentences
from inventory_assets.model.years import spans
from inventory_assets.pipeline.accounting.account import Account
from inventory_assets.pipeline.accounting.statement import Line, idle_corrections, statement, warnings
from inventory_assets.pipeline.accounting.verdict import IN_USE, UNUSED, USED, Verdict

_AS_BEFORE = Verdict(USED, _("The project has the same value already."))
_BESIDE_THE_NATION = Verdict(
    USED, _("It counts for the provinces, the grid, a notation key or an uncertainty, not for a total.")
)
_NOT_READ = Verdict(UNUSED, _("A what-if calculates emissions only, so this file would count only once it is adopted."))


@dataclass(frozen=True)
class NewRows:
    lines: list[Line]
    warnings: list[str]

    @classmethod
    def of(cls, after: Account, before: Account | None, files: Sequence[str]) -> "NewRows":
        uses = after.uses(files)
        if (is_used := uses.verdict == IN_USE).any():
            uses.loc[is_used & ~uses.value_id.isin(after.behind_the_nation), "verdict"] = _BESIDE_THE_NATION
            uses.loc[is_used & uses.value_id.isin(_ids_of(before, files)), "verdict"] = _AS_BEFORE
        lines = statement(after, uses, files)
        data = [name for name in files if not is_citation(after.config.project.data_raw / name)]
        unread = [
            name for name in data if plain_name(name).partition("/")[0] in {*OTHER_FOLDERS} - {CENSUS_RULES, RECIPES}
        ]
        lines += [Line(name, "", {0}, _NOT_READ) for name in unread]
        if any(plain_name(name) == CORRECTIONS_FILE for name in files):
            lines += [line for line in idle_corrections(after) if line.rows != {0}]
        return cls(lines, [finding.message for finding in warnings(lines, after.config)])

    @property
    def messages(self) -> list[str]:
        """One line stands for the same rows of many sheets."""
        alike: dict[tuple[object, ...], list[Line]] = {}
        for line in self.lines:
            alike.setdefault((line.file, line.verdict, *sorted(line.rows)), []).append(line)
        return [
            sentences(first.message, _likewise([one.sheet for one in others])) if others else first.message
            for first, *others in alike.values()
        ]

    @property
    def records(self) -> list[dict[str, Any]]:
        return [
            {"file": line.file, "sheet": line.sheet or None, "rows": spans(line.rows - {0}) or None}
            | {"use": line.verdict.use, "use_reason": line.verdict.reason or None, "message": line.message}
            for line in self.lines
        ]


def _likewise(sheets: list[str]) -> str:
    return _("The same holds for sheet %(names)s.", names=quoted(sheets))


def _ids_of(account: Account | None, files: Sequence[str]) -> list[int]:
    """Of the values that the data sets of those files have."""
    raws = {raw.name for name in files for raw in CLEAN_TABLES.get(plain_name(name).partition("/")[0], ())}
    return (
        [one for name in raws for one in account.frame(RAW_TABLES[name].table, ["value_id"]).value_id]
        if account
        else []
    )
