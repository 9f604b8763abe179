"""The grid as Parquet. `header` is the lines that say what the file is."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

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
