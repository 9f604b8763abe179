"""The NFR 2019-1 nomenclature: each category's row in Annex I, and its GNFR sector."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.settings import SOURCES_FILE
from inventory_assets.storage.database import Row


@dataclass(frozen=True)
class Category:
    row: int
    gnfr: str
    """Empty for the totals and the fuel-used rows, which no source can belong to."""
    code: str
    name: str

    @property
    def is_total(self) -> bool:
        return "TOTAL" in self.code


def code_key(text: str) -> str:
    """The form in which codes are compared: `1.A.2.f` and `1 A 2 f` are both 1A2f."""
    return re.sub(r"[^a-z0-9()]", "", text.lower())


@cache
def categories() -> dict[str, Category]:
    """By `code_key`, in the table's order."""
    with Path(__file__).with_name("nfr_rows.csv").open(encoding="utf-8", newline="") as file:
        rows = [Category(int(r["row"]), r["gnfr"], r["nfr"], r["long_name"]) for r in csv.DictReader(file)]
    return {code_key(category.code): category for category in rows}


def category_of(source: Row) -> Category:
    """`source` is a row of the `sources` table."""
    category = categories().get(code_key(source["nfr"]))
    if category is None or not category.gnfr:
        fix = suggest(source["nfr"], (known.code for known in categories().values() if known.gnfr))
        cause = f"(the `nfr` of {source['source']}) is not a category of NFR 2019-1"
        raise InputError(Problem(SOURCES_FILE, cause, fix, value=source["nfr"]))
    return category
