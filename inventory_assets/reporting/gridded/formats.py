"""The grid as Parquet and as CEIP text. `header` is the lines that say what the file is."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from inventory_assets.reporting.annex.layout import COUNTRY
from inventory_assets.reporting.gridded.layers import Grid
from inventory_assets.spatial.grid import centre

_LABEL = pa.dictionary(pa.int32(), pa.string())
_SCHEMA = pa.schema(
    [
        ("year", pa.int32()),
        *((name, _LABEL) for name in ("source", "gnfr", "pollutant")),
        *((name, pa.float64()) for name in ("longitude", "latitude", "emission_t")),
        ("quality", _LABEL),
        ("origin", _LABEL),
    ]
)


def write_parquet(path: Path, grid: Grid, origin: str, header: Sequence[str]) -> None:
    """By source. What lies outside the domain is in the file's metadata."""
    outside = [
        {"year": layer.year, "source": layer.group, "pollutant": layer.pollutant, "emission_t": layer.outside_t}
        for layer in grid.layers
        if layer.outside_t
    ]
    place = [pa.array(centre(edges)) for edges in (grid.cells.column, grid.cells.row)]
    first = pa.array(np.zeros(len(grid.cells.row), dtype=np.int32))

    def everywhere(label: str) -> pa.Array:
        return pa.DictionaryArray.from_arrays(first, pa.array([label]))

    repeating = [name for name in _SCHEMA.names if name != "emission_t"]
    # Without Arrow's own schema, readers get plain strings and numbers.
    with pq.ParquetWriter(path, _SCHEMA, compression="zstd", use_dictionary=repeating, store_schema=False) as writer:
        writer.add_key_value_metadata({"comment": "\n".join(header), "outside_domain": json.dumps(outside)})
        for layer in grid.layers:
            columns = [
                pa.repeat(pa.scalar(layer.year, pa.int32()), len(first)),
                *map(everywhere, (layer.group, grid.sector_of[layer.group], layer.pollutant)),
                *place,
                pa.array(grid.cells.spread(layer.by_pattern)),
                *map(everywhere, (layer.quality, origin)),
            ]
            writer.write_table(pa.Table.from_arrays(columns, schema=_SCHEMA))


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
