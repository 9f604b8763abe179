"""Hashes of files and of code. A result is stale when either has changed."""

import hashlib
from functools import cache
from pathlib import Path

from inventory_assets.model.project import PACKAGE


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def code_version(*parts: str) -> str:
    """A hash of those modules and folders of the package, and of `model` and `lineage`, which they use."""
    digest = hashlib.sha256()
    for part in sorted({"model", "lineage", *parts}):
        path = PACKAGE / part
        files = [*path.rglob("*.py"), *path.rglob("*.csv")] if path.is_dir() else [path]
        for file in sorted(files, key=lambda found: found.as_posix()):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
