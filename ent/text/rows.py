"""Cutting chosen columns out of delimited text, in one pass and in bounded memory."""

import csv
import functools
import io
from collections.abc import Callable, Iterator, Sequence

import attrs
import numpy as np

from ent.errors import FileError
from ent.text.table import Lines, Strings

MOST_ROWS = 3_000_000
_LONGEST_LINE = 4_000_000
_WIDEST_PLAIN_CELL = 64
_STRING = np.dtypes.StringDType()
_LINE_FEED = ord("\n")

Piece = tuple[list[Strings], Lines]


def split_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and cells. A space as delimiter stands for any run of blanks."""
    if delimiter == " ":
        text = "\n".join(line.replace("\t", " ").strip() for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for row in reader:
        yield line, [cell.strip() for cell in row]
        line = reader.line_num + 1


def is_comment(row: list[str], width: int) -> bool:
    """Whether a row is a remark. ``#N/A`` and a tag such as ``#12`` are not."""
    first = row[0] if row else ""
    return first.startswith(("#", "```")) and (len(row) != width or first[1:2] in ("", " ", "#"))


@functools.cache
def _masks(width: int) -> np.ndarray:
    """Row n keeps the first n of ``width`` bytes."""
    return 255 * np.tri(width + 1, width, -1, dtype=np.uint8)


def _join(parts: Sequence[Strings]) -> Strings:
    if any(part.dtype == _STRING for part in parts):
        parts = [part.astype(_STRING) for part in parts]
    return np.concatenate(parts)


@attrs.frozen
class Rows:
    """The body of a delimited file: ``width`` cells a line, after ``skip`` lines."""

    label: str
    blocks: Callable[[], Iterator[str]]
    delimiter: str
    width: int
    skip: int
    headings: list[list[str]]

    def __call__(self, positions: Sequence[int]) -> Piece:
        pieces, line, count = [], self.skip, 0
        for text in self._whole_lines():
            piece = self._plain(text, positions)
            length = piece[1].size if piece else text.count("\n")
            columns, lines = piece or self._general(text, positions, line)
            pieces.append((columns, lines + line))
            line += length
            count += lines.size
            if max(count, line // 3) > MOST_ROWS:
                raise FileError(f"{self.label} is over the limit of {MOST_ROWS:,} rows. Split it.")
        if not count:
            raise FileError(f"{self.label} has a heading but no rows of data.")
        columns = [_join(parts) for parts in zip(*(p[0] for p in pieces), strict=True)]
        return columns, np.concatenate([lines for _, lines in pieces])

    def _whole_lines(self) -> Iterator[str]:
        rest, skip = "", self.skip
        for block in self.blocks():
            rest += block
            if skip:
                *skipped, rest = rest.split("\n", skip)
                skip -= len(skipped)
            end = rest.rfind("\n") + 1
            # An odd count of quotation marks may be a cell that goes on in the next block.
            if end and ('"' not in rest or rest.count('"', 0, end) % 2 == 0 or end > 1 << 21):
                yield rest[:end]
                rest = rest[end:]
            if len(rest) > _LONGEST_LINE:
                raise FileError(f"{self.label} has a line of over {_LONGEST_LINE:,} characters.")
        if rest and not skip:
            yield rest + "\n"

    def _plain(self, text: str, positions: Sequence[int]) -> Piece | None:
        """The fast way, for regular lines. Other columns are never parsed."""
        if self.delimiter == " " or "#" in text or "\0" in text:
            return None
        data = np.frombuffer(text.encode(), np.uint8)
        breaks = data == _LINE_FEED
        ends = np.flatnonzero(breaks | (data == ord(self.delimiter)))
        count = np.count_nonzero(breaks)
        if ends.size != count * self.width or not breaks[ends[self.width - 1 :: self.width]].all():
            return None
        if '"' in text:
            quotes = np.flatnonzero(data == ord('"'))
            cell = np.searchsorted(ends, quotes)
            # They can just go if each pair is in one cell, and has it to itself.
            paired = np.array_equal(cell[::2], cell[1::2]) and (np.diff(cell[::2]) > 0).all()
            return self._plain(text.replace('"', ""), positions) if paired else None
        wanted = np.arange(0, ends.size, self.width)[:, None] + positions
        starts = np.where(wanted > 0, ends[wanted - 1] + 1, 0)
        lengths = ends[wanted] - starts
        longest = max(lengths.max(), 1)
        if longest > _WIDEST_PLAIN_CELL:
            return None
        padded = np.append(data, np.zeros(longest, np.uint8))
        cells = np.ndarray(data.size, f"S{longest}", padded, strides=(1,))[starts.T].copy()
        codes = cells.view(np.uint8).reshape(*cells.shape, longest)
        codes &= _masks(longest).take(lengths.T, axis=0)
        if codes.max() > 127:
            return None
        if (codes - 1 < ord(" ")).any():
            cells = np.strings.strip(cells)
        # An empty row or a repeated heading needs the slower look.
        for row in ([], *self.headings):
            texts = [row[at].encode() if at < len(row) else b"" for at in positions]
            if (alike := cells[0] == texts[0]).any() and (np.array(texts) == cells[:, alike].T).all(
                1
            ).any():
                return None
        return list(cells), np.arange(1, count + 1)

    def _general(self, text: str, positions: Sequence[int], before: int) -> Piece:
        rows, lines, line = [], [], 0
        try:
            for line, row in split_rows(text, self.delimiter):
                if not any(row) or is_comment(row, self.width) or row in self.headings:
                    continue
                self._check_width(row, before + line)
                rows.append([row[position] for position in positions])
                lines.append(line)
        except csv.Error as error:
            raise FileError(
                f"{self.label} cannot be read after line {before + line} ({error}). "
                "Is a quotation mark left open?"
            ) from None
        cells = np.array(rows, dtype=_STRING).reshape(len(rows), len(positions))
        return list(cells.T), np.array(lines, dtype=np.int64)

    def _check_width(self, row: list[str], line: int) -> None:
        if len(row) < self.width:
            cause = "The file may be truncated: mend or remove that line"
        elif any(row[self.width :]):
            cause = "A cell may hold a delimiter, or a decimal comma, without quotation marks"
        else:
            return
        raise FileError(
            f"{self.label}, line {line}: {len(row)} cells where {self.width} are expected. {cause}."
        )
