"""The Parquet record: one file per asset and table, of which a write replaces some years or all."""

import hashlib
import shutil
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from inventory_assets.lineage.frames import stack
from inventory_assets.model.declarations.tables import CALCULATIONS
from inventory_assets.model.project import Project
from inventory_assets.model.schema import Table
from inventory_assets.storage.arrow import arrow_schema, in_key_order, to_arrow, to_frame
from inventory_assets.storage.disk import replacing, writing
from inventory_assets.storage.records import Part, Record, Slices, folder_of, load_record, save_record


def read_file(path: Path, table: Table, columns: Sequence[str] | None = None) -> pa.Table:
    """A column that was declared after the file was written reads as null."""
    wanted = list(columns or table.column_names)
    with path.open("rb") as file:  # Arrow would take some folder names for a URI or a partition.
        metadata = pq.read_metadata(file)
        stored = metadata.schema.to_arrow_schema().names
        text = [column.name for column in table.columns if column.type == "text" and column.name in stored]
        reader = pq.ParquetFile(file, metadata=metadata, read_dictionary=text)
        rows = reader.read([name for name in wanted if name in stored], use_threads=metadata.num_rows > 100_000)
    for name in (name for name in wanted if name not in stored):
        rows = rows.append_column(name, pa.nulls(len(rows), arrow_schema(table).field(name).type))
    return rows.select(wanted)


@dataclass(frozen=True)
class Stored:
    """An asset as it is on disk, optionally narrowed to some years."""

    project: Project
    asset: str
    record: Record
    years: Collection[int] | None = None

    @classmethod
    def load(cls, project: Project, asset: str, years: Collection[int] | None = None) -> "Stored":
        return cls(project, asset, load_record(project, asset), years)

    def path(self, table: Table) -> Path:
        return folder_of(self.project, self.asset) / f"{table.name}.parquet"

    def arrow(self, table: Table, columns: Sequence[str] | None = None) -> pa.Table:
        """A table that was declared after the asset was stored is empty."""
        if self.path(table).relative_to(self.project.warehouse).as_posix() not in self.record.files:
            return arrow_schema(table).empty_table().select(columns or table.column_names)
        wanted = list(columns or table.column_names)
        if self.years is None or "year" not in table.column_names or set(self.record.parts) <= set(self.years):
            return read_file(self.path(table), table, wanted)
        rows = read_file(self.path(table), table, list(dict.fromkeys([*wanted, "year"])))
        return rows.filter(pc.is_in(rows["year"], pa.array(list(self.years), pa.int32()))).select(wanted)

    def frame(self, table: Table, columns: Sequence[str] | None = None) -> pd.DataFrame:
        return to_frame(self.arrow(table, columns), table)


def replaced_folder(project: Project) -> Path:
    return folder_of(project, "replaced")


def write_asset(
    project: Project, asset: str, frames: Mapping[Table, pd.DataFrame], parts: dict[int, Part], slices: Slices
) -> None:
    """Store conformed frames, keeping the years that `parts` does not cover.

    The record goes last and holds the files' hashes, so a write that is cut short is seen as such.
    """
    before = Stored.load(project, asset)
    others = Stored(project, asset, before.record, set(before.record.parts) - set(parts))
    if others.years:
        frames = {table: in_key_order(stack([others.frame(table), new]), table) for table, new in frames.items()}
    if CALCULATIONS in frames:
        frames = {**frames, CALCULATIONS: _in_use(frames)}
    contents = {before.path(table): _parquet_bytes(to_arrow(frame, table)) for table, frame in frames.items()}
    hashes = {path: hashlib.sha256(content).hexdigest() for path, content in contents.items()}
    names = {path: path.relative_to(project.warehouse).as_posix() for path in contents}
    for path, content in contents.items():
        old_hash = before.record.files.get(names[path])
        if old_hash == hashes[path]:
            continue
        if old_hash and slices:  # A year that is not rebuilt must still find the inputs it rests on.
            with replacing(replaced_folder(project) / f"{path.stem}.{old_hash[:16]}.parquet") as partial:
                shutil.copyfile(path, partial)
        with replacing(path, synced=False) as partial:
            partial.write_bytes(content)
    files = {names[path]: sha256 for path, sha256 in hashes.items()}
    save_record(project, asset, Record(before.record.parts | parts, files, slices))


def forget_replaced(project: Project) -> None:
    with writing(replaced_folder(project)):
        if replaced_folder(project).exists():
            shutil.rmtree(replaced_folder(project))


def _parquet_bytes(rows: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    # Without Arrow's own schema, other programs read the text columns as plain strings.
    pq.write_table(rows, sink, store_schema=False, compression="zstd")
    return sink.getvalue().to_pybytes()


def _in_use(frames: Mapping[Table, pd.DataFrame]) -> pd.DataFrame:
    """The calculations that the other tables lead to, each once."""
    calculations = frames[CALCULATIONS].drop_duplicates("value_id")
    index, operands = pd.Index(calculations.value_id), pa.array(calculations.input_ids)
    reached = np.zeros(len(calculations), dtype=bool)
    wanted = np.concatenate(
        [
            frame[column.name].to_numpy()
            for table, frame in frames.items()
            for column in table.columns
            if column.type == "id" and table is not CALCULATIONS
        ]
    )
    while len(wanted):
        found = np.zeros(len(calculations) + 1, dtype=bool)
        found[index.get_indexer(wanted)] = True  # An input value is not in the index, and lands on the end.
        new = found[:-1] & ~reached
        reached |= new
        wanted = pc.list_flatten(operands.filter(new)).to_numpy()
    return calculations[reached]
