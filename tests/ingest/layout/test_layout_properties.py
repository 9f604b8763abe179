"""One known table, laid out in many ways, gives the same values. With a part left out, it is refused."""

import random
from dataclasses import dataclass
from itertools import groupby, product

import pytest
from openpyxl.utils import get_column_letter

from inventory_assets.model.errors import InputError
from tests.ingest.files import read, text, workbook


@dataclass(frozen=True)
class Split:
    header: str
    members: dict[str, object]
    """Each label, and its key in the clean table. None: the table keeps only the whole."""
    total: str = "Total"


YEAR = Split("Año", {"2019": 2019, "2020": 2020}, total="")
PROVINCE = Split("Provincias", {"02 Albacete": "02", "Coruña (A)": "15", "Madrid": "28"}, total="")
SEX = Split("Sexo", {"Hombres": None, "Mujeres": None}, "Ambos sexos")
BIRTHPLACE = Split("Lugar de nacimiento", {"España": None, "Extranjero": None})
NATIONALITY = Split("Nacionalidad", {"Española": None, "Extranjera": None})
CATEGORY = Split("Categoría", {"Autobuses": "bus", "Motocicletas": "motorcycle"})
FUEL = Split("Combustible", {"Gasolina": "petrol", "Diésel": "diesel", "Otros": "other"})
MODE = Split("Pauta", {"Interurbano": "interurban", "Rural": "rural", "Urbano": "urban"})

KNOWN = [
    ("population", "Población", "population", 50_000, [YEAR, PROVINCE, SEX]),
    ("population", "Población", "population", 50_000, [YEAR, PROVINCE, SEX, BIRTHPLACE]),
    ("population", "Población", "population", 50_000, [YEAR, PROVINCE, NATIONALITY]),
    ("mileage", "Recorridos (km)", "mileage_km", 10**9, [YEAR, CATEGORY, MODE]),
    ("mileage", "Recorridos (km)", "mileage_km", 10**9, [YEAR, CATEGORY, FUEL, MODE]),
    (
        "fleet",
        "Parque de vehículos",
        "vehicles",
        5_000,
        [YEAR, Split("Categoría", CATEGORY.members, ""), PROVINCE, FUEL],
    ),
]


class Sheet:
    """A random layout of the table whose finest cells are `amounts`."""

    def __init__(self, chance, title, splits, amounts, only=None):
        self.splits, self.amounts = splits, amounts
        order = chance.sample(splits, len(splits))
        cut = chance.randint(0, min(3, len(order) - 1))
        self.across, self.down = order[:cut], order[cut:]
        self.headings = chance.choice(["repeated", "blank", "merged"])
        self.stubs = chance.choice(["columns", "blank", "indented", "subtotals", "headings"])
        totalled = [split for split in splits if split.total and chance.random() < 0.5]
        self.labels = {
            split.header: [only[1]]
            if only and only[0] is split
            else [split.total] * (split in totalled) + [*split.members]
            for split in splits
        }
        self.parts_only = only[0] if only else None
        header, body = self._header(title), self._body()
        self.rows = [[title], [], *header, *body, [], ["Fuente: elaboración propia"]]

    def _paths(self, splits):
        return list(product(*(self.labels[split.header] for split in splits)))

    def _amounts(self, stub):
        found = []
        for top in self._paths(self.across):
            chosen = dict(zip((split.header for split in (*self.across, *self.down)), (*top, *stub), strict=False))
            wanted = [
                chosen.get(split.header) if chosen.get(split.header) in split.members else None for split in self.splits
            ]
            fits = (
                v for key, v in self.amounts.items() if all(w in (None, k) for w, k in zip(wanted, key, strict=True))
            )
            found.append(sum(fits))
        return found

    def _header(self, title):
        corner = [split.header for split in self.down] if self.stubs in ("columns", "blank") else [""]
        paths, rows, self.merged = self._paths(self.across), [], []
        for depth in range(len(self.across)):
            row = list(corner) if depth == len(self.across) - 1 else [""] * len(corner)
            for path, same in groupby(paths, lambda path, depth=depth: path[: depth + 1]):
                width = len(list(same))
                if self.headings == "merged" and width > 1:
                    first, last = get_column_letter(len(row) + 1), get_column_letter(len(row) + width)
                    self.merged.append(f"{first}{depth + 3}:{last}{depth + 3}")
                row += [path[-1]] * width if self.headings == "repeated" else [path[-1], *[""] * (width - 1)]
            rows.append(row)
        return rows or [[*corner, title]]

    def _body(self):
        rows, before = [], ()
        for path in self._paths(self.down):
            changed = next(depth for depth in range(len(path)) if path[: depth + 1] != before[: depth + 1])
            if self.stubs in ("columns", "blank"):
                kept = changed if self.stubs == "blank" else 0
                rows.append([*[""] * kept, *path[kept:], *self._amounts(path)])
            for depth in range(changed, len(path)) if self.stubs not in ("columns", "blank") else ():
                below = self.down[depth + 1 :]
                can_sum = self.stubs == "subtotals" and all(s.total and s is not self.parts_only for s in below)
                amounts = self._amounts(path[: depth + 1]) if can_sum or not below else []
                rows.append(["    " * depth * (self.stubs != "headings") + path[depth], *amounts])
            before = path
        return rows

    def saved(self):
        if self.headings == "merged":
            return workbook({"Tabla": [[cell or None for cell in row] for row in self.rows]}, self.merged), "table.xlsx"
        return text(self.rows, ";"), "table.csv"


def known_table(chance):
    dataset, title, quantity, size, splits = chance.choice(KNOWN)
    amounts = {key: chance.randint(size, 2 * size) for key in product(*(split.members for split in splits))}
    expected = {}
    for key, amount in amounts.items():
        kept = (*filter(None, (split.members[label] for split, label in zip(splits, key, strict=True))), quantity)
        expected[kept] = expected.get(kept, 0) + amount
    return dataset, title, splits, amounts, expected


@pytest.mark.parametrize("seed", range(100))
def test_every_layout_gives_the_same_values(tmp_path, seed):
    chance = random.Random(seed)
    dataset, title, splits, amounts, expected = known_table(chance)
    sheet = Sheet(chance, title, splits, amounts)
    assert read(tmp_path, dataset, *sheet.saved()) == expected, text(sheet.rows, ";")


@pytest.mark.parametrize("seed", range(50))
def test_a_part_is_never_taken_for_the_whole(tmp_path, seed):
    chance = random.Random(seed)
    dataset, title, splits, amounts, expected = known_table(chance)
    split = splits[-1]
    label = chance.choice(list(split.members))
    sheet = Sheet(chance, title, splits, amounts, only=(split, label))
    if sheet.stubs == "blank" and sheet.down[0] is split and len(sheet.down) > 1:
        with pytest.raises(InputError, match=r"only a part|may hold for the blanks under it"):
            read(tmp_path, dataset, *sheet.saved())
    elif split.members[label]:  # The table has a column for it, and merging judges whether it is whole.
        assert read(tmp_path, dataset, *sheet.saved()) == {
            k: v for k, v in expected.items() if split.members[label] in k
        }
    elif label != "España" or not _reads_as_the_country(sheet):
        with pytest.raises(InputError, match="only a part"):
            read(tmp_path, dataset, *sheet.saved())


def _reads_as_the_country(sheet):
    """A heading `España` over the provinces, with nothing beside it, is the place that they are in."""
    nested = sheet.stubs not in ("columns", "blank") and {BIRTHPLACE.header, PROVINCE.header} <= {
        s.header for s in sheet.down
    }
    return nested and sheet.down.index(BIRTHPLACE) < sheet.down.index(PROVINCE)
