"""The forms in which the grid is written."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from inventory_assets.model.errors import WrongCallError
from inventory_assets.model.project import Project
from inventory_assets.reporting.destination import check_out
from inventory_assets.reporting.gridded.layers import Grid
from inventory_assets.reporting.gridded.netcdf import write_emiproc, write_netcdf
from inventory_assets.reporting.gridded.parquet import write_parquet
from inventory_assets.reporting.gridded.text import ABOUT, write_ceip, write_hermes
from inventory_assets.storage.disk import replacing

Writer = Callable[[Path, Grid, str, Sequence[str]], None]
"""Takes the path, the grid, its origin, and the lines that say what it is."""


class Format(NamedTuple):
    write: Writer
    for_models: bool = True
    """By GNFR sector, and with coarse particles. Otherwise it is by source."""
    one_year: bool = False


def _whole(write: Writer) -> Writer:
    def whole(path: Path, grid: Grid, origin: str, header: Sequence[str]) -> None:
        with replacing(path) as partial:
            write(partial, grid, origin, header)

    return whole


FORMATS = {
    ".parquet": Format(_whole(write_parquet), for_models=False),
    ".txt": Format(_whole(write_ceip)),
    ".nc": Format(_whole(write_netcdf)),
    "emiproc": Format(_whole(write_emiproc), one_year=True),
    "hermes": Format(write_hermes),
}
_ENDINGS = [name for name in FORMATS if name.startswith(".")]


def format_of(project: Project, out: Path, layout: str | None) -> Format:
    """Refuses an `out` that does not suit it."""
    if layout != "hermes":
        check_out(project, out, [".nc"] if layout else _ENDINGS)
    elif out.is_file() or (out.suffix.lower() in _ENDINGS and not out.is_dir()):
        raise WrongCallError(f"For hermes, --out is a folder, as many files are written. Name one instead of {out}.")
    else:
        check_out(project, out / ABOUT, [".txt"])
    return FORMATS[layout or out.suffix.lower()]
