"""The bytes of a file, whether it is plain, compressed or in a zip archive."""

import bz2
import contextlib
import functools
import gzip
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

import attrs

from ent.errors import FileError
from ent.files import PathLike

MOST_BYTES = 2_000_000_000
_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)


@contextlib.contextmanager
def _explaining(label: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise FileError(f"{label} is truncated or damaged ({error}). Fetch it again.") from None
    except (OSError, RuntimeError) as error:  # zipfile reports a password as a RuntimeError
        raise FileError(f"Cannot read {label}: {getattr(error, 'strerror', 0) or error}.") from None


@attrs.frozen
class File:
    """Something to read. ``path`` is set where it is a plain file on disk."""

    label: str
    name: str
    size: int  # unpacked, as far as that is known without unpacking
    _open: Callable[[], Any]
    path: Path | None = None

    def head(self, count: int) -> bytes:
        """The first bytes."""
        with _explaining(self.label), self._open() as stream:
            return stream.read(count)

    def blocks(self, limit: int = MOST_BYTES, size: int = 1 << 17) -> Iterator[bytes]:
        """All the bytes, a block at a time. Refuses more than ``limit``."""
        check_size(self.label, self.size, limit)
        total = 0
        with _explaining(self.label), self._open() as stream:
            while block := stream.read(size):
                total += len(block)
                check_size(self.label, total, limit)
                yield block

    def read(self, limit: int = MOST_BYTES) -> bytes:
        """All the bytes at once."""
        return b"".join(self.blocks(limit))


def check_size(label: str, size: int, limit: int) -> None:
    """Refuse a file past its limit."""
    if size > limit:
        raise FileError(
            f"{label} is too large: unpacked, it is over the limit of {limit / 1e6:,.0f} MB. "
            "Cut it down, or split it."
        )


@contextlib.contextmanager
def _open_member(path: Path, name: str) -> Iterator[Any]:
    with zipfile.ZipFile(path) as archive, archive.open(name) as stream:
        yield stream


def _members(path: Path, whole: File) -> list[File]:
    with _explaining(whole.label), zipfile.ZipFile(path) as archive:
        entries = archive.infolist()
    if any(entry.filename in ("[Content_Types].xml", "mimetype") for entry in entries):
        return [whole]  # a workbook, not an archive
    files = []
    for entry in entries:
        name = PurePosixPath(entry.filename).name
        if not entry.is_dir() and not name.startswith("."):
            opener = functools.partial(_open_member, path, entry.filename)
            files.append(File(f"{name} in {path}", name, entry.file_size, opener))
    if not files:
        raise FileError(f"{path} is an empty archive.")
    return files


def unpack(source: PathLike) -> list[File]:
    """The file itself, decompressed if need be, or the files in a zip archive."""
    path = Path(source).expanduser()
    with _explaining(str(path)):
        if not path.exists():
            raise FileError(f"{path} does not exist.")
        if not path.is_file():
            kind = "a folder" if path.is_dir() else "a pipe or a device"
            raise FileError(f"{path} is {kind}. Give the name of a file.")
        size = path.stat().st_size
    whole = File(str(path), path.name, size, functools.partial(path.open, "rb"), path)
    head = whole.head(8)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _members(path, whole)
    for magic, decompress in _DECOMPRESSORS.items():
        if head.startswith(magic):
            if decompress is gzip.open and size > 4:
                size = max(size, _gzip_size(path, size))
            return [File(str(path), path.stem, size, functools.partial(decompress, path))]
    return [whole]


def _gzip_size(path: Path, packed: int) -> int:
    """The size in a gzip trailer, as far as the start bears it out: a cut file has no trailer."""
    with _explaining(str(path)), path.open("rb") as stream:
        sample = stream.read(1 << 14)
        ratio = len(zlib.decompressobj(wbits=31).decompress(sample)) / len(sample)
        stream.seek(-4, os.SEEK_END)
        return min(int.from_bytes(stream.read(4), "little"), int(1.5 * ratio * packed))


def single_file(source: PathLike | File) -> File:
    """The one file at a path."""
    files = [source] if isinstance(source, File) else unpack(source)
    if len(files) > 1:
        names = ", ".join(file.name for file in files[:8])
        raise FileError(f"{source} holds several files ({names}). Unpack the one that you mean.")
    return files[0]
