"""Save a sheet without losing one that someone has edited since it was written."""

import hashlib
import io
import zipfile
from contextlib import suppress
from itertools import count
from pathlib import Path

from inventory_assets.storage.disk import replacing, writing


def _seal(archive: zipfile.ZipFile) -> bytes:
    """It is kept as the archive's comment, which a word processor drops when it saves."""
    return hashlib.sha256(b"".join(archive.read(name) for name in sorted(archive.namelist()))).hexdigest().encode()


def _is_as_written(path: Path) -> bool:
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return archive.comment == _seal(archive)
    return False


def save(path: Path, document: bytes) -> Path | None:
    """Returns where an edited sheet of that name is kept."""
    with zipfile.ZipFile(sealed := io.BytesIO(document), "a") as archive:
        archive.comment = _seal(archive)
    kept = None
    if path.is_file() and not _is_as_written(path):
        kept = next(one for at in count(1) if not (one := path.with_stem(f"{path.stem} edited {at}")).exists())
        with writing(kept):
            path.rename(kept)
    with replacing(path) as partial:
        partial.write_bytes(sealed.getvalue())
    return kept
