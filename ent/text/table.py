"""A table whose columns are read when they are asked for."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np
import numpy.typing as npt

from ent.errors import FileError, unknown
from ent.text.numbers import decimal_marks, is_missing, mask_sentinels, parse_number

Strings = npt.NDArray[Any]  # of NumPy's StringDType, or of ASCII bytes until they are looked at
Lines = npt.NDArray[np.int64]
Loader = Callable[[Sequence[int]], tuple[list[Strings], Lines]]

_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_NAME_AND_UNITS = re.compile(r"(.*?\S)\s*(?:\((.*)\)|\[(.*)\])")


def simplify(name: str) -> str:
    """A name without regard to case, spaces or punctuation: ``SW in`` is ``sw_in``."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def split_heading(heading: str) -> tuple[str, str]:
    """The name and units in a heading such as ``dbh (cm)``."""
    heading = heading.translate(_WIDE_BRACKETS)
    found = _NAME_AND_UNITS.fullmatch(heading.strip())
    return (found[1], (found[2] or found[3] or "").strip()) if found else (heading.strip(), "")


def _plain_numbers(cells: Strings) -> npt.NDArray[np.float64] | None:
    try:
        values = cells.astype(np.float64)
    except ValueError:
        return None
    # Python would read 3_5 as 35.
    is_bytes = cells.dtype.kind == "S"
    odd = cells.view(np.uint8) == ord("_") if is_bytes else np.strings.find(cells, "_") >= 0
    return None if odd.any() else mask_sentinels(values)


@attrs.define
class Table:
    """Named columns of cells. Columns are found without regard to case, spaces or punctuation.

    Attributes:
        label: What to call the table in a message.
        names: The columns, as the file spells them.
        units: What the heading or a row of units says of a column, where it says anything.
        preamble: The cells of each line above the heading.
    """

    label: str
    names: list[str]
    units: Mapping[str, str]
    _loader: Loader
    preamble: list[list[str]] = attrs.Factory(list)
    _decimal_mark: str | None = "."
    _cells: dict[int, Strings] = attrs.field(factory=dict, init=False)
    _lines: Lines | None = attrs.field(default=None, init=False)

    def find(self, *choices: str) -> str | None:
        """The file's name for the first of ``choices`` that it has."""
        for choice in choices:
            if choice in self.names:
                return choice
            for key in (simplify(choice), simplify(split_heading(choice)[0])):
                for name in self.names:
                    if simplify(name) == key:
                        return name
        return None

    def _positions(self, name: str) -> list[int]:
        found = self.find(name)
        if found is None:
            raise FileError(f"{self.label}: {unknown('column', name, filter(None, self.names))}")
        return [position for position, each in enumerate(self.names) if each == found]

    def load(self, names: Iterable[str]) -> None:
        """Read several columns in one pass. Without this, each is read when first used."""
        wanted = {position for name in names for position in self._positions(name)}
        if positions := sorted(wanted - self._cells.keys()):
            columns, self._lines = self._loader(positions)
            self._cells.update(zip(positions, columns, strict=True))

    @property
    def lines(self) -> Lines:
        """The line of the file that each row is on."""
        if self._lines is None:
            self.load(self.names[:1])
        assert self._lines is not None
        return self._lines

    def __len__(self) -> int:
        return self.lines.size

    def cells(self, name: str) -> Strings:
        """A column's cells as they are written, less the spaces around them."""
        return self._column(name).astype(np.dtypes.StringDType())

    def _column(self, name: str) -> Strings:
        self.load([name])
        first, *others = (self._cells[position] for position in self._positions(name))
        if any((other != first).any() for other in others):
            raise FileError(f"{self.label} has two different columns named {name!r}. Rename one.")
        return first

    def text(self, name: str) -> list[str]:
        """A column as text, with ``""`` for a missing value."""
        return ["" if is_missing(cell) else cell for cell in self.cells(name).tolist()]

    def numbers(self, name: str) -> npt.NDArray[np.float64]:
        """A column as numbers, with NaN for a missing value. Any other text is an error."""
        if self._decimal_mark == "." and (values := _plain_numbers(self._column(name))) is not None:
            return values
        cells = self.cells(name)
        plain = np.where((cells == "") | (cells == "NA"), "nan", cells)
        if self._decimal_mark == "," and (np.strings.find(plain, ".") < 0).all():
            plain = np.strings.replace(plain, ",", ".")
        elif self._decimal_mark != ".":
            return self._unusual_numbers(name, cells)
        values = _plain_numbers(plain)
        return self._unusual_numbers(name, cells) if values is None else values

    def _unusual_numbers(self, name: str, cells: Strings) -> npt.NDArray[np.float64]:
        listed = cells.tolist()
        values = dict.fromkeys(listed, 0.0)
        marks = decimal_marks(values)
        mark = None if len(marks) > 1 else next(iter(marks), self._decimal_mark)
        for cell in values:
            try:
                values[cell] = parse_number(cell, mark)
            except ValueError as error:
                where = self.where(listed.index(cell), name)
                raise FileError(f"{where}: {cell[:60]!r} {error}.") from None
        return mask_sentinels(np.array([values[cell] for cell in listed], dtype=np.float64))

    def where(self, row: int, name: str | None = None) -> str:
        """Name a row, or a cell, for a message."""
        return f"{self.label}, line {self.lines[row]}" + (f", column {name}" if name else "")
