"""Write small input files and read them back."""

import csv
import io
import tomllib
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from inventory_assets.ingest.clean import publishers_of
from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.layout.writing import as_settings
from inventory_assets.ingest.table_file import read_table_file
from inventory_assets.model.configuration.settings import FileOptions, Settings, load_config
from inventory_assets.model.declarations.datasets import DATASETS, RAW_TABLES
from inventory_assets.model.errors import InputError
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.project import Project
from inventory_assets.pipeline.direct import clean_tables
from inventory_assets.spatial.places import outlines_of

CODES = list(provinces())


def reading(folder, dataset, content, name="file.csv", **options):
    """Every file that is read also shows that its printed recipe, pasted back, gives the same values."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    raw = RawFile(path, f"{dataset}/{name}", "", FileOptions(**options))
    found = read_table_file(raw, DATASETS[dataset], publishers_of(Project.bundled()))
    printed = as_settings(raw, found.recipes, found.notices)
    try:
        again = read_table_file(replace(raw, options=pasted(printed)), DATASETS[dataset])
    except InputError as error:
        pytest.fail(f"{error}\n{printed}")
    for table, rows in found.tables.items():
        pd.testing.assert_frame_equal(again.tables[table], rows, check_exact=True, obj=printed)
    return found


def pasted(settings):
    (options,) = Settings.model_validate(tomllib.loads(settings)).files.values()
    return options


def read(folder, dataset, content, name="file.csv", **options):
    """The values of a file, by their keys without the blank parts."""
    ((table, rows),) = reading(folder, dataset, content, name, **options).tables.items()
    return by_key(rows.dropna(subset="value"), table)


def by_key(rows, table):
    keys = rows[RAW_TABLES[table].key].itertuples(index=False)
    return {tuple(filter(None, key)): value for key, value in zip(keys, rows.value, strict=True)}


def refusal(folder, dataset, content, name="file.csv", **options):
    with pytest.raises(InputError) as caught:
        reading(folder, dataset, content, name, **options)
    return str(caught.value)


def cleaned(project, dataset):
    return clean_tables(load_config(project), [dataset], lambda _: None)


def clean_refusal(project, dataset):
    with pytest.raises(InputError) as caught:
        cleaned(project, dataset)
    return str(caught.value)


def text(rows, separator=",", newline="\n"):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator=newline).writerows(rows)
    return buffer.getvalue()


def workbook(sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def spanish(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def bundled_outlines():
    return outlines_of(cleaned(Project.bundled(), "boundaries")["boundaries"])
