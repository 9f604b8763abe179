"""Each export and its options, from which its command and its Dagster job are both made. Quick to import."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Option:
    name: str
    """The parameter of the export's function, and the key in its job's config."""
    help: str
    kind: type = str
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    default: Any = None
    required: bool = False
    one_of_many: str = ""
    """Where it is a list: the flag that gives one item."""


@dataclass(frozen=True)
class Export:
    description: str
    out: str
    """What `--out` names."""
    file_name: str
    """Where its job writes, unless told otherwise."""
    options: tuple[Option, ...]


_RESULTS = (
    Option("edition", "Export this edition, not the current warehouse.", metavar="NAME"),
    Option("allow_stale", "Export stale results too, marked as stale.", bool, default=False),
)
STRICT = Option("strict", "Stop if any finding is open.", bool, default=False)
TERRITORIES = ("national", "emep")
_TERRITORY = Option(
    "territory", "emep leaves out the Canary Islands. Default: the setting `territory`.", choices=TERRITORIES
)
_WRITTEN = (
    Option("lang", "Default: the setting `language`.", choices=("en", "es")),
    Option("against", "Show recalculations against it. Default: the last that differs.", metavar="EDITION"),
)
LAYOUTS = {"emiproc": "grid-emiproc.nc", "hermes": "grid-hermes"}
"""With where the grid's job writes each."""

EXPORTS = {
    "nfr": Export(
        "The NFR Annex I workbook, a sheet per year.",
        "The workbook to write (.xlsx).",
        "annex1.xlsx",
        (
            *_RESULTS,
            Option(
                "into", "Write a copy of your own Annex I workbook with this inventory's rows filled.", Path, "WORKBOOK"
            ),
            _TERRITORY,
            STRICT,
        ),
    ),
    "projections": Export(
        "The Annex IV workbook of projections, from one or two what-ifs.",
        "The workbook to write (.xlsx).",
        "annex4.xlsx",
        (
            Option("wm", "The what-if with existing measures.", metavar="NAME", required=True),
            Option("wam", "The what-if with additional measures.", metavar="NAME"),
            Option("years", "As 2026-2030, or all. Default: the template's years, and the last.", metavar="YEARS"),
            Option("base_year", "Default: the project's last year.", int, "YEAR"),
            _TERRITORY,
            STRICT,
        ),
    ),
    "grid": Export(
        "Emissions on the 0.1 degree grid, along the roads and in the towns of each province.",
        "The file to write: .parquet, .txt (CEIP text) or .nc (NetCDF). For hermes, a folder.",
        "grid.parquet",
        (
            *_RESULTS,
            Option("years", "2020, 2015-2020, 1990,2020 or all. Default: the latest fullest year.", metavar="YEARS"),
            Option("pollutants", "Only these. Default: all.", metavar="NAME", one_of_many="pollutant"),
            Option("sources", "Only these. Default: all.", metavar="NAME", one_of_many="source"),
            Option(
                "domain",
                "emep ends at 30 N, north of the Canary Islands. Default: national; for .txt, the setting `territory`.",
                choices=TERRITORIES,
            ),
            Option("layout", "Write what this tool reads.", choices=tuple(LAYOUTS)),
            Option("what_if", "The figures of this what-if, not the project's.", metavar="NAME"),
            Option("region", "Only the emissions of this autonomous community.", metavar="NAME"),
        ),
    ),
    "report": Export(
        "One offline HTML file, in which each figure opens its lineage.",
        "The file to write (.html).",
        "report.html",
        (*_RESULTS, *_WRITTEN, Option("what_if", "Add maps of what this what-if changes.", metavar="NAME")),
    ),
    "sheets": Export(
        "The method sheets: a Word document for each sector.",
        "The folder to write them into.",
        "sheets",
        (
            *_RESULTS,
            *_WRITTEN,
            Option("paragraphs", "Your own text. Default: the results' own paragraphs.toml.", Path, "FILE"),
            STRICT,
        ),
    ),
    "csv": Export(
        "The national, regional and provincial tables as tidy CSV.",
        "The folder to write the three files into.",
        "tables",
        _RESULTS,
    ),
    "duckdb": Export(
        "A copy of every table that tools with DuckDB 1.1 or any later version can open.",
        "The file to write (.duckdb).",
        "older.duckdb",
        _RESULTS,
    ),
}
"""Each has its function, `export_KIND`, in `exports/KIND.py`."""
