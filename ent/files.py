"""Writing files so that a failure loses nothing."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from ent.errors import FileError

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike) -> Path:
    """Refuse a destination that cannot be written, before any work is spent on it."""
    destination = Path(path)
    folder = destination.parent
    if destination.is_dir():
        raise FileError(f"{destination} is a folder. Give the name of a file.")
    if not folder.is_dir():
        raise FileError(f"Cannot write {destination}: the folder {folder} does not exist.")
    if not os.access(folder, os.W_OK):
        raise FileError(f"Cannot write {destination}: the folder {folder} is read-only.")
    return destination


@contextlib.contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces ``path`` only once it is written whole."""
    destination = check_writable(path)
    scratch = destination.with_name(f".{secrets.token_hex(4)}.{destination.name}")
    try:
        yield scratch
        scratch.replace(destination)
    except OSError as error:
        raise FileError(f"Cannot write {destination}: {error.strerror or error}.") from error
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()
