"""A sheet of an xlsx workbook, as delimited text."""

import csv
import datetime
import io
import warnings
import zipfile
from typing import Any

from ent.errors import EntError, FileError, unknown
from ent.text.packing import File, check_size

MOST_WORKBOOK_BYTES = 300_000_000  # unpacked
_MOST_CELLS = 20_000_000


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        rounded = value + datetime.timedelta(seconds=0.5)
        return rounded.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def _cell_text(cell: Any) -> str:
    if cell.data_type == "n" and cell.value is not None and "%" in cell.number_format:
        return f"{100 * cell.value:.12g}%"  # as it is shown, so that it is not taken for 0.4
    return _as_text(cell.value)


def _sheet_text(sheet: Any, label: str) -> str:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, cells = [], 0
    for cells_of_row in sheet.iter_rows():
        row = [_cell_text(cell) for cell in cells_of_row]
        if (cells := cells + len(row) + 1) > _MOST_CELLS:
            raise FileError(f"{label} is over the limit of {_MOST_CELLS:,} cells. Save it as CSV.")
        while row and not row[-1]:
            row.pop()
        rows.append(row)
    width = max(map(len, rows), default=0)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        row + [""] * (width - len(row)) if row else row for row in rows
    )
    return text.getvalue()


def read_sheets(file: File, sheet: str | None) -> dict[str, str]:
    """The named sheet, or all that are visible and not empty, as comma-separated text."""
    import openpyxl  # slow to import

    data = io.BytesIO(file.read(MOST_WORKBOOK_BYTES))
    try:
        with zipfile.ZipFile(data) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
        check_size(file.label, size, MOST_WORKBOOK_BYTES)
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles
            book = openpyxl.load_workbook(data, read_only=True, data_only=True)
            if sheet is not None and sheet not in book.sheetnames:
                raise FileError(f"{file.label}: {unknown('sheet', sheet, book.sheetnames)}")
            texts = {
                each.title: _sheet_text(each, file.label)
                for each in book.worksheets
                if each.title == sheet or (sheet is None and each.sheet_state == "visible")
            }
    except EntError:
        raise
    except Exception as error:  # a damaged workbook fails in any of its XML parsers
        raise FileError(
            f"{file.label} is not a sound xlsx workbook ({error}). Save it again, or as CSV."
        ) from None
    texts = {title: text for title, text in texts.items() if text.strip()}
    if not texts:
        raise FileError(f"{file.label} is empty.")
    return texts
