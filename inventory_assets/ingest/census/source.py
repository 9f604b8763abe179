"""Open a census, plain or packed, and hand out its rows in blocks of whole lines."""

import codecs
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from inventory_assets.ingest.census.header import START_BYTES, USE_THE_ORIGINAL, Header, check_header, find_header
from inventory_assets.ingest.opening import limits
from inventory_assets.ingest.opening.archives import (
    DAMAGED,
    DOWNLOAD_AGAIN,
    LOCKED,
    MAX_MEMBERS,
    ZIP_MARK,
    decompressing,
    is_compressed,
    members_of,
)
from inventory_assets.model.errors import InputError, Problem

BLOCK_BYTES = 8_000_000
MAX_LINE_BYTES = 1_000_000

_FIRST_MEMBER = struct.Struct("<8xH16xHH")  # Its compression method, and the lengths of its name and extras.
_DGT_NAME = "parque_"


@dataclass(frozen=True)
class Source:
    name: str
    stream: IO[bytes]
    size: int
    """Unpacked; 0 where that is not known beforehand, as in a `.gz`."""
    header: Header
    member: str
    """Its name inside the zip; empty for a plain file."""
    other_members: list[str]
    packed_size: int = 0

    def blocks(self) -> Iterator[bytes]:
        """The lines after the header. Each ends in a line feed, except perhaps the file's last."""
        to_skip, rest = self.header.row, b""
        for piece in self._pieces():
            end = piece.rfind(b"\n") + 1
            block, rest = (b"".join((rest, memoryview(piece)[:end])), piece[end:]) if end else (b"", rest + piece)
            limits.refuse_above(self.name, len(rest), MAX_LINE_BYTES, "bytes in one line")
            while to_skip and block:
                block, to_skip = block.partition(b"\n")[2], to_skip - 1
            if block:
                yield block
        if rest and not to_skip:
            yield rest

    def _pieces(self) -> Iterator[bytes]:
        wide = self.header.wide_encoding
        decoder = codecs.getincrementaldecoder(wide)("replace") if wide else None
        while piece := self.stream.read(BLOCK_BYTES):
            if self.packed_size:
                limits.check_expansion(self.name, self.stream.tell(), self.packed_size, limits.MAX_CENSUS_BYTES)
            if decoder:
                piece = decoder.decode(piece).encode()
            yield piece.replace(b"\r", b"\n") if self.header.line_end == "\r" else piece


def is_census(path: Path) -> bool:
    """Judged by the header, or by the name inside a zip that cannot be opened."""
    try:
        with path.open("rb") as file:
            start = _unpacked(file)[1]
    except (*DAMAGED, OSError):
        return False
    if not start.startswith(ZIP_MARK):
        return find_header(start) is not None
    try:
        with zipfile.ZipFile(path) as archive:
            if "[Content_Types].xml" in archive.namelist():
                return False
            return any(_is_or_was_census(archive, member) for member in members_of(archive)[:MAX_MEMBERS])
    except (*DAMAGED, *LOCKED, OSError):
        return _starts_like_zipped_census(start) or (path.suffix.lower() == ".zip" and _DGT_NAME in path.name.lower())


def _unpacked(file: IO[bytes]) -> tuple[IO[bytes], bytes]:
    """The file, through gzip or xz if need be, and how it then starts."""
    start = file.read(START_BYTES)
    file.seek(0)
    if is_compressed(start):
        file = decompressing(file, start)
        start = file.read(START_BYTES)
        file.seek(0)
    return file, start


def _header_of(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Header | None:
    with archive.open(member) as file:
        return find_header(file.read(START_BYTES))


def _is_or_was_census(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    try:
        return _header_of(archive, member) is not None
    except (*DAMAGED, *LOCKED):
        if _DGT_NAME in member.filename.lower():
            return True
        raise


def _starts_like_zipped_census(start: bytes) -> bool:
    """A download cut short has lost the zip's directory, but its first member still begins here."""
    with suppress(struct.error, zlib.error):
        method, name_length, extra_length = _FIRST_MEMBER.unpack_from(start)
        rest = start[_FIRST_MEMBER.size :]
        if _DGT_NAME.encode() in rest[:name_length].lower():
            return True
        content = rest[name_length + extra_length :]
        if method == zipfile.ZIP_DEFLATED:
            content = zlib.decompressobj(-zlib.MAX_WBITS).decompress(content, START_BYTES)
        return find_header(content) is not None
    return False


@contextmanager
def open_census(path: Path, name: str) -> Iterator[Source]:
    """Damage that shows only while reading, such as a wrong checksum, is an `InputError` too."""
    try:
        with ExitStack() as stack:
            file = stack.enter_context(path.open("rb"))
            stream, start = _unpacked(file)
            size, packed = (path.stat().st_size, 0) if stream is file else (0, path.stat().st_size)
            if start.startswith(ZIP_MARK):
                source = _in_archive(stack.enter_context(zipfile.ZipFile(file)), name, stack)
            elif header := find_header(start):
                source = Source(name, stream, size, header, "", [], packed)
            else:
                raise InputError(Problem(name, "has no header of a vehicle census", USE_THE_ORIGINAL))
            limits.refuse_above(name, source.size, limits.MAX_CENSUS_BYTES, "bytes")
            check_header(source.header, name)
            yield source
    except DAMAGED as error:
        raise InputError(Problem(name, f"is a damaged or incomplete archive ({error})", DOWNLOAD_AGAIN)) from None
    except OSError as error:
        raise InputError(Problem(name, f"cannot be read: {error.strerror or error}")) from None


def _in_archive(archive: zipfile.ZipFile, name: str, stack: ExitStack) -> Source:
    limits.check_archive(name, archive, limits.MAX_CENSUS_BYTES)
    members = members_of(archive)
    limits.refuse_above(name, len(members), MAX_MEMBERS, "files inside")
    try:
        found = [(member, header) for member in members if (header := _header_of(archive, member))]
    except LOCKED:
        cause = "is zipped with a password or by a method that cannot be read"
        raise InputError(Problem(name, cause, "Unzip it, and use the text file instead.")) from None
    if len(found) != 1:
        names = ", ".join(member.filename for member, _ in found) or "none"
        raise InputError(Problem(name, f"must hold one census, and holds {names}", "Give each its own file."))
    ((member, header),) = found
    others = [other.filename for other in members if other is not member]
    return Source(name, stack.enter_context(archive.open(member)), member.file_size, header, member.filename, others)
