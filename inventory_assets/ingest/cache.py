"""Keep the reading of a large file, so that it is not read again while it stays the same.

An edition stores the same file in place of a very large raw one.
"""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from inventory_assets.ingest.files import RawFile, cache_folder
from inventory_assets.ingest.meaning.values import Reading, as_values
from inventory_assets.lineage.hashing import code_version
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import as_data, from_data

FORMAT_VERSION = 1


def cache_path(project: Project, raw: RawFile, rules: dict[str, str]) -> Path:
    """`rules` are the hashes of other files that the reading depends on."""
    depends = json.dumps([raw.sha256, raw.options.model_dump(), rules, code_version("ingest")], sort_keys=True)
    name, content = (hashlib.sha256(text.encode()).hexdigest()[:16] for text in (raw.name, depends))
    return cache_folder(project, raw.name) / f"{name}-{content}.parquet"


def save(path: Path, reading: Reading, raw: RawFile) -> None:
    """A cache that cannot be written only costs time, so that is no error."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        for outdated in path.parent.glob(f"{path.name.split('-')[0]}-*"):
            outdated.unlink()
        if write(partial := path.with_suffix(f".{os.getpid()}.tmp"), reading, raw):
            partial.replace(path)


def write(path: Path, reading: Reading, raw: RawFile) -> bool:
    """False for a workbook of several kinds of table, which is not kept."""
    if len(reading.tables) != 1:
        return False
    ((name, rows),) = reading.tables.items()
    about: dict[str, Any] = {"format_version": FORMAT_VERSION, "table": name, "sha256": raw.sha256}
    about |= {
        "how": reading.how,
        "notices": reading.notices,
        "notices_data": list(map(as_data, reading.notices)),
        "accounting": reading.accounting,
        "recipe": reading.recipe,
    }
    table = pa.Table.from_pandas(rows, preserve_index=False).replace_schema_metadata({"reading": json.dumps(about)})
    with path.open("wb") as file:
        pq.write_table(table, file, compression="zstd", write_page_checksum=True)
    return True


def load(path: Path, name: str) -> tuple[Reading, str]:
    """The reading, and the hash of the file that it came from."""
    try:
        with path.open("rb") as file:
            table = pq.ParquetFile(file, page_checksum_verification=True).read()
        about = json.loads(table.schema.metadata[b"reading"])
        if about["format_version"] > FORMAT_VERSION:
            raise ValueError("a later release wrote it")
        rows = as_values(table.to_pandas(), RAW_TABLES[about["table"]])
    except (OSError, pa.ArrowException, KeyError, TypeError, ValueError) as error:
        raise InputError(Problem(name, f"is not a kept reading ({error})", "Use the original file.")) from None
    accounting = [(outcome, reason, count) for outcome, reason, count in about["accounting"]]
    notices = list(map(from_data, about.get("notices_data", about["notices"])))
    reading = Reading({about["table"]: rows}, about["how"], notices, accounting, about.get("recipe", ""))
    return reading, about["sha256"]
