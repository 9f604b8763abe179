"""Unpack `.gz`, `.xz` and `.zip`, to no more than a plain file may hold."""

import gzip
import io
import lzma
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO, cast

from inventory_assets.ingest.files import is_passed_over
from inventory_assets.ingest.opening import limits
from inventory_assets.model.errors import InputError, Problem

ZIP_MARK = b"PK\x03\x04"
MAX_MEMBERS = 100
DAMAGED = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeError)
LOCKED = (NotImplementedError, RuntimeError)  # A password, or Deflate64, which Windows uses above 2 GB.
DOWNLOAD_AGAIN = "Download it again."

_GZIP_MARK, _XZ_MARK = b"\x1f\x8b\x08", b"\xfd7zXZ\x00"


def is_compressed(start: bytes) -> bool:
    return start.startswith((_GZIP_MARK, _XZ_MARK))


def decompressing(file: IO[bytes], start: bytes) -> IO[bytes]:
    return cast(IO[bytes], gzip.open(file) if start.startswith(_GZIP_MARK) else lzma.open(file))


def decompressed(content: bytes, name: str) -> bytes:
    try:
        with decompressing(io.BytesIO(content), content) as stream:
            pieces, size = [], 0
            while piece := stream.read(16_000_000):
                pieces.append(piece)
                size += len(piece)
                limits.check_expansion(name, size, len(content), limits.MAX_TABLE_BYTES)
    except DAMAGED as error:
        raise InputError(Problem(name, f"is damaged or incomplete ({error})", DOWNLOAD_AGAIN)) from None
    return b"".join(pieces)


def members_of(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        member
        for member in archive.infolist()
        if not member.is_dir() and not any(map(is_passed_over, PurePosixPath(member.filename).parts))
    ]


def zipped_files(content: bytes, name: str) -> dict[str, bytes] | None:
    """Each file of a zip, by name. None for a workbook, which is a zip too."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if {"xl/workbook.xml", "[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return None
            limits.check_archive(name, archive, limits.MAX_TABLE_BYTES)
            limits.refuse_above(name, len(members_of(archive)), MAX_MEMBERS, "files inside")
            return {member.filename: archive.read(member) for member in members_of(archive)}
    except DAMAGED as error:
        raise InputError(
            Problem(name, f"is a damaged or incomplete workbook or zip ({error})", DOWNLOAD_AGAIN)
        ) from None
    except LOCKED:
        raise InputError(Problem(name, "is zipped with a password or by an unusual method", "Unzip it.")) from None
