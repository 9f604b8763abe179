"""Projects and readers that the export tests share."""

import csv
import re

import openpyxl

from tests.projects import CHECKOUT, inventory, put

ENGLISH_WORDS = re.compile(r"\b(the|of|and|is|are|not|for|from|with|per|year|by|to|in|than|source|figure)\b", re.I)
IDENTIFIER = re.compile(r"(?<![\w/.(#-])[a-z]+(?:_[a-z0-9]+)+(?![\w/):]|\.\w)")
"""Such as cutback_t. The names of files, and a publisher's code for its table, are none."""
HOSTILE_NAME = "=1+1 </script><script>window.ran=1</script><img src=x onerror=window.ran=1>"


def add_sources(project):
    """Two sources by data alone: one in a category of its own, and one that joins paving in 2D3b."""
    registry = (project.data_raw / "sources.toml").read_text(encoding="utf-8")
    put(
        project,
        "sources.toml",
        f"""{registry}
[marking]
name = "{HOSTILE_NAME}"
nfr = "2D3d"
part_of_nfr = true
snap = "06.01.09"
activity = {{ paint = "paint_t" }}
proxy = "population"
other_pollutants = "NA"
reference = "<b>not bold</b>"

[sealing]
name = "Crack sealing"
nfr = "2D3b"
snap = "04.06.11"
activity = {{ sealant = "sealant_t" }}
proxy = "population"
other_pollutants = "NA"
""",
    )
    put(
        project,
        "other_activity/added.csv",
        "year,series,value,unit\n2016,paint_t,2000,t\n2017,paint_t,3000,t\n2017,sealant_t,5000,t\n",
    )
    put(
        project,
        "factors/added.csv",
        "source,pollutant,value,unit\n"
        "marking,NMVOC,250,kg/t\nmarking,DIOX,2,mg/t\nmarking,PCB,4,g/t\nsealing,NMVOC,20,kg/t\n",
    )
    return project


def export(project, *arguments):
    result = inventory(project, "export", *arguments)
    assert result.exit_code == 0, result.output
    return result.output


def printed(source, pollutant, year, category="total"):
    """A result as the method sheet prints it, in tonnes."""
    (path,) = (CHECKOUT / "data_raw" / "published").glob("*_emissions.csv")
    with path.open(encoding="utf-8", newline="") as file:
        wanted = {"source": source, "pollutant": pollutant, "year": str(year), "category": category}
        (row,) = (row for row in csv.DictReader(file) if wanted.items() <= row.items())
    return float(row["emission"]) * {"t": 1, "kg": 1e-3}[row["unit"]]


def cells(path, sheet, data_only=False):
    """The cells of one sheet that hold anything, by reference."""
    workbook = openpyxl.load_workbook(path, read_only=True, data_only=data_only)
    try:
        rows = workbook[sheet].iter_rows()
        return {cell.coordinate: cell.value for row in rows for cell in row if cell.value not in (None, "")}
    finally:
        workbook.close()


def text_of(path, sheet):
    return "\n".join(map(str, cells(path, sheet).values()))
