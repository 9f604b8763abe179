"""The NFR 2019-1 nomenclature: each category's row in Annex I, and its GNFR sector."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

NATIONAL_TOTAL = "NATIONAL TOTAL"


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


@cache
def counted_codes() -> tuple[str, ...]:
    """The categories that add up to the national total. Memo items and the rows by fuel used stand below it."""
    total = categories()[code_key(NATIONAL_TOTAL)]
    return tuple(one.code for one in categories().values() if one.row < total.row)
