"""The grid as text by GNFR sector, in the columns in which CEIP distributes its grids."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from inventory_assets.ingest.files import is_passed_over
from inventory_assets.model.declarations.annex_layout import COUNTRY
from inventory_assets.model.errors import WrongCallError
from inventory_assets.reporting.gridded.layers import Grid, Layer
from inventory_assets.spatial.grid import centre
from inventory_assets.storage.disk import replacing, writing

ABOUT = "about.txt"

_FORMAT = "Format: ISO2;YEAR;SECTOR;POLLUTANT;LONGITUDE;LATITUDE;UNIT;EMISSION"
_MARK = "Written by inventory-assets"


def write_ceip(path: Path, grid: Grid, origin: str, header: Sequence[str]) -> None:
    labels = sorted({f"{layer.group} {layer.quality}" for layer in grid.layers})
    _write(path, [*header, f"Quality labels: {'; '.join(labels)}.", _FORMAT], _rows(grid, grid.layers, _places(grid)))


def write_hermes(folder: Path, grid: Grid, origin: str, header: Sequence[str]) -> None:
    """A file for each layer, with exactly five lines before its data. They take the place of an earlier export."""
    earlier, places = _earlier_export(folder), _places(grid)
    with ExitStack() as stack:
        written = {folder / ABOUT}
        _write(stack.enter_context(replacing(folder / ABOUT, synced=False)), [_MARK, *header], [])
        for layer in grid.layers:
            written.add(path := folder / f"{_name(layer)}_{layer.group}_GRID_{layer.year}.txt")
            comments = [f"{_MARK}. {ABOUT} says what it holds and lacks.", *header[:2], f"Quality: {layer.quality}"]
            _write(
                stack.enter_context(replacing(path, synced=False)), [*comments, _FORMAT], _rows(grid, [layer], places)
            )
    with writing(folder):
        for path in earlier - written:
            path.unlink()


def _earlier_export(folder: Path) -> set[Path]:
    """A model reads whatever is in the folder, and CEIP's own files have the same names."""
    with writing(folder):
        found = {path for path in folder.iterdir() if not is_passed_over(path.name)} if folder.is_dir() else set()
        if others := sorted(path.name for path in found if not _is_ours(path)):
            raise WrongCallError(f"{folder} holds {others[0]}, which is no part of an export. Name a new folder.")
    return found


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.readline(200).startswith(f"# {_MARK}".encode())


def _write(path: Path, comments: Sequence[str], rows: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"# {' '.join(line.split())}\n" for line in comments)
        file.writelines(rows)


def _places(grid: Grid) -> list[str]:
    centres = zip(centre(grid.cells.column), centre(grid.cells.row), strict=True)
    return [f"{longitude:.2f};{latitude:.2f}" for longitude, latitude in centres]


def _rows(grid: Grid, layers: Sequence[Layer], places: Sequence[str]) -> Iterator[str]:
    for layer in layers:
        start = f"{COUNTRY};{layer.year};N14 {layer.group};{_name(layer)}"
        values = grid.cells.spread(layer.by_pattern).tolist()
        yield "".join([f"{start};{place};Mg;{value!r}\n" for place, value in zip(places, values, strict=True)])


def _name(layer: Layer) -> str:
    return layer.pollutant.replace(".", "_")
