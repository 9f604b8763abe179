"""The grid as Parquet and as CEIP text. `header` is the lines that say what the file is."""

import json
from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from inventory_assets.reporting.annex.layout import COUNTRY
from inventory_assets.reporting.gridded.layers import Grid
from inventory_assets.spatial.grid import centre

_LABELS = ("source", "gnfr", "pollutant")
_SCHEMA = pa.schema(
    [
        ("year", pa.int32()),
        *((name, pa.string()) for name in _LABELS),
        *((name, pa.float64()) for name in ("longitude", "latitude", "emission_t")),
        ("quality", pa.string()),
        ("origin", pa.string()),
    ]
)


def write_parquet(path: Path, grid: Grid, origin: str, header: Sequence[str]) -> None:
    """By source. What lies outside the domain is in the file's metadata."""
    outside = [
        {"year": layer.year, "source": layer.group, "pollutant": layer.pollutant, "emission_t": layer.outside_t}
        for layer in grid.layers
        if layer.outside_t
    ]
    schema = _SCHEMA.with_metadata({"comment": "\n".join(header), "outside_domain": json.dumps(outside)})
    place = [pa.array(centre(grid.cells.column)), pa.array(centre(grid.cells.row))]
    size = len(grid.cells.row)
    repeating = [name for name in schema.names if name != "emission_t"]
    with pq.ParquetWriter(path, schema, compression="zstd", use_dictionary=repeating) as writer:
        for layer in grid.layers:
            labels = (pa.scalar(layer.year, pa.int32()), layer.group, grid.sector_of[layer.group], layer.pollutant)
            columns = [
                *(pa.repeat(label, size) for label in labels),
                *place,
                pa.array(grid.cells.spread(layer.by_pattern)),
                *(pa.repeat(label, size) for label in (layer.quality, origin)),
            ]
            writer.write_table(pa.Table.from_arrays(columns, schema=schema))


def write_ceip(path: Path, grid: Grid, origin: str, header: Sequence[str]) -> None:
    """By GNFR sector, in the layout in which CEIP distributes its grids."""
    centres = zip(centre(grid.cells.column), centre(grid.cells.row), strict=True)
    places = [f"{longitude:.2f};{latitude:.2f}" for longitude, latitude in centres]
    labels = sorted({f"{layer.group} {layer.quality}" for layer in grid.layers})
    comments = [*header, f"Quality labels: {'; '.join(labels)}."]
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"# {' '.join(line.split())}\n" for line in comments)
        file.write("# Format: ISO2;YEAR;SECTOR;POLLUTANT;LONGITUDE;LATITUDE;UNIT;EMISSION\n")
        for layer in grid.layers:
            start = f"{COUNTRY};{layer.year};N14 {layer.group};{layer.pollutant.replace('.', '_')}"
            values = grid.cells.spread(layer.by_pattern).tolist()
            file.writelines(f"{start};{place};Mg;{value!r}\n" for place, value in zip(places, values, strict=True))
