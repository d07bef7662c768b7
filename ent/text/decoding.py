"""Bytes become text, with every kind of line ending as a line feed."""

import codecs
import io
import re
import tomllib
from collections.abc import Iterator
from typing import Any

from ent.errors import FileError, notice
from ent.files import PathLike
from ent.text.packing import MOST_BYTES, File, single_file

MOST_TYPED_BYTES = 20_000_000  # of a file that is read whole
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19]")
_WINDOWS_FALLBACK = "ent.windows-1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error(_WINDOWS_FALLBACK, _as_windows)


def find_encoding(file: File, stated: str | None = None) -> str:
    """The encoding that a file marks or shows. Refuses an empty or binary file."""
    head = file.head(1 << 16)
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), stated)
    if encoding is None:
        even, odd = head[0::2].count(0), head[1::2].count(0)
        unmarked_utf16 = max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20
        encoding = ("utf-16-be" if even > odd else "utf-16-le") if unmarked_utf16 else "utf-8-sig"
    try:
        text = head.decode(encoding, "replace")
    except LookupError:
        raise FileError(f"Unknown encoding {encoding!r}. Give one such as 'cp1251'.") from None
    if not text.strip("\ufeff \t\r\n"):
        raise FileError(f"{file.label} is empty.")
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(f"{file.label} is an old or locked Excel file. Save it as xlsx or CSV.")
    if _CONTROL_CHARACTER.search(text):
        raise FileError(f"{file.label} is a binary file of a kind that Ent cannot read, not text.")
    if encoding == "utf-8-sig" and "\ufffd" in text[:-1]:
        notice(f"{file.label} is not UTF-8: reading it as Windows-1252 (Western European).")
    return encoding


def text_blocks(file: File, encoding: str, limit: int = MOST_BYTES) -> Iterator[str]:
    """The text of a file, a block at a time."""
    errors = _WINDOWS_FALLBACK if encoding == "utf-8-sig" else "strict"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    try:
        for block in file.blocks(limit):
            yield decoder.decode(block).replace("\ufeff", "").rstrip("\x1a")
        yield decoder.decode(b"", final=True)
    except UnicodeError:
        raise FileError(f"{file.label} is truncated, or is not {encoding} text.") from None


def read_text(path: PathLike, *, encoding: str | None = None) -> str:
    """The whole of a small text file."""
    file = single_file(path)
    return "".join(text_blocks(file, find_encoding(file, encoding), MOST_TYPED_BYTES))


def _toml_hint(line: str) -> str:
    if re.search("[“”‘’„]", line):
        return " Use straight quotation marks, not curly ones."
    if re.search(r'"[^"]*\\', line):
        return " Write a Windows path with / or in 'single quotes'."
    if re.search(r"=\s*-?\d+,\d", line):
        return " Write numbers with a decimal point."
    if re.search(r"=\s*[^\W\d]", line):
        return " Put text in quotation marks, and write true and false in lower case."
    return ""


def read_toml(path: PathLike) -> dict[str, Any]:
    """A TOML file in any usual encoding. An error shows the line at fault."""
    text = read_text(path)
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:  # text pasted from a page has no-break spaces
            return tomllib.loads(text.replace("\xa0", " "))
    except RecursionError:
        raise FileError(f"{path} is nested too deeply to be read.") from None
    except ValueError as error:
        found = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1].strip()[:200] if found else ""
        shown = f"\n    {line}\n" if line else ""
        message = f"{path} is not valid TOML: {error}.{shown}{_toml_hint(line).strip()}"
        raise FileError(message.rstrip()) from None
