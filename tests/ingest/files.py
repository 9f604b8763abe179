"""Write small input files and read them back."""

import csv
import io

import openpyxl
import pytest

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.table_file import read_table_file
from inventory_assets.model.datasets import DATASETS, RAW_TABLES
from inventory_assets.model.errors import InputError
from inventory_assets.model.provinces import provinces
from inventory_assets.model.settings import FileOptions, load_config
from inventory_assets.pipeline.direct import clean_tables

CODES = list(provinces())


def reading(folder, dataset, content, name="file.csv", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table_file(RawFile(path, f"{dataset}/{name}", "", FileOptions(**options)), DATASETS[dataset])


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
