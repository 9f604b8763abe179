"""How the values of a file that is being tried compare with those that the project has."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from inventory_assets.ingest import clean
from inventory_assets.ingest.meaning.values import Reading
from inventory_assets.ingest.merging.communities import as_read
from inventory_assets.lineage.frames import stack
from inventory_assets.model.declarations.datasets import BY_COMMUNITY, RAW_TABLES
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import rounded
from inventory_assets.model.years import spans


def effect_on(table: str, name: str, after: dict[str, pd.DataFrame], others: list[clean.Loaded]) -> str:
    """`after` are the clean tables with the file in them."""
    rows = stack([after[table], as_read(after[BY_COMMUNITY[table].name])]) if table in BY_COMMUNITY else after[table]
    key, used = RAW_TABLES[table].key, rows[rows.file == name]
    readings = [one[2] for one in sorted(others, key=lambda one: one[0].vintage)]
    known = [one.tables[table] for one in readings if table in one.tables]
    said = {"table": table, "count": rounded(len(used))}
    if not known:
        return _("%(table)s: %(count)s values would enter the table, all of them new.", **said)
    before = pd.concat(known)
    is_stated = RAW_TABLES[table].is_stated
    before = before[is_stated(before)].drop_duplicates(key, keep="last")
    both = used.merge(before, on=key, how="left", suffixes=("", "_before"), indicator=True)
    new = int((both["_merge"] == "left_only").sum())
    same_unit = both.unit.astype("str") == both.unit_before.astype("str")
    same = int((np.isclose(both.value, both.value_before, rtol=1e-12, atol=0, equal_nan=True) & same_unit).sum())
    return _(
        "%(table)s: %(count)s values would enter the table: %(new)s new, %(changed)s changed, %(same)s as they are.",
        new=rounded(new),
        changed=rounded(len(used) - new - same),
        same=rounded(same),
        **said,
    )


def dropped(replaced: clean.Loaded, new: Reading) -> Iterator[str]:
    """The values that go with the file of the same name, as the new one does not give them."""
    raw, _citation, old = replaced
    for table, rows in old.tables.items():
        key, rows = list(RAW_TABLES[table].key), rows.dropna(subset="value")
        kept = new.tables.get(table, rows[:0]).dropna(subset="value")[key].drop_duplicates()
        gone = rows.merge(kept, how="left", indicator=True).query("_merge == 'left_only'")
        if len(gone):
            count: object = rounded(len(gone))
            if "year" in gone:
                count = _("%(text)s (%(detail)s)", text=count, detail=spans(gone.year))
            yield _(
                "It replaces %(file)s, and lacks some of that file's values, which would be lost: %(count)s. "
                "To keep them, give this file another name.",
                file=raw.name,
                count=count,
            )
