"""A program that turns a workbook on standard input into JSON cells on standard output.

It runs apart from its caller, under limits of memory and time, because a damaged workbook can make a native
parser abort the process or never end.
"""

import datetime
import gc
import io
import json
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple
from zipfile import ZipFile

from tandem_solver.readers import limits
from tandem_solver.readers.cells.sheets import EXACT_NAMES, SETTING, Cell, column_letters, tidy
from tandem_solver.readers.files.xlsx_scan import Position, survey_ods, survey_xlsx

TOO_LARGE = "The workbook takes too much memory or time to unpack. Copy its tables into a new one."
_PROTECTED = "The workbook is protected by a password. Save a copy without one."


class RefusalError(Exception):
    """Why the workbook cannot be read, in words for its owner."""


class Page(NamedTuple):
    title: str
    rows: list[list[Cell]] | None  # None for a hidden sheet
    exact: Sequence[Position] = ()  # the cells that hold one of the workbook's exact names


def _zipped_pages(data: bytes) -> Iterator[Page]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = ZipFile(io.BytesIO(data))
    if (size := sum(member.file_size for member in archive.infolist())) > limits.MAX_UNPACKED_BYTES:
        raise RefusalError(
            f"The workbook is too large: it unpacks to {size / 2**20:,.0f} MB, and the limit is "
            f"{limits.MAX_UNPACKED_BYTES // 2**20} MB. Copy its tables into a new one."
        )
    names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    if "meta-inf/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise RefusalError(_PROTECTED)
    if "visio/document.xml" in names:
        raise RefusalError("This is a Visio drawing, which cannot be read. Export it as DXF.")
    if not names & {"xl/workbook.xml", "content.xml"}:
        raise RefusalError(
            "This archive is not an xlsx or ods workbook. Unpack it, or save its tables as xlsx."
        )
    surveys = survey_xlsx(archive) if "xl/workbook.xml" in names else survey_ods(archive)
    _check_extents({title: (survey.height, survey.width) for title, survey in surveys.items()})
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    has_exact = EXACT_NAMES in book.sheet_names
    exact_names = _exact_names(book.get_sheet_by_name(EXACT_NAMES).to_python() if has_exact else [])
    for about in book.sheets_metadata:
        if exact_names and about.name == EXACT_NAMES:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            yield Page(about.name, None)
        elif about.typ == SheetTypeEnum.WorkSheet:
            sheet, survey = book.get_sheet_by_name(about.name), surveys[about.name]
            values = sheet.to_python(skip_empty_area=False)
            rows = [list(map(_cell, row)) for row in values]
            exact = _restore(rows, values, exact_names)
            for (row, column), fault in survey.faults.items():
                rows.extend([] for _ in range(row + 1 - len(rows)))
                rows[row].extend([""] * (column + 1 - len(rows[row])))
                rows[row][column] = fault
            _fill_down(rows, sheet.merged_cell_ranges or survey.merges)
            yield Page(about.name, rows, exact)


def _xls_pages(data: bytes) -> Iterator[Page]:
    import xlrd

    def value(kind: int, content: Any) -> Cell:
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(content, "#N/A"))
        if kind == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(min(max(content, 0), 1e6), book.datemode)
            return _cell(moment.time() if content < 1 else moment)
        return _cell(bool(content) if kind == xlrd.XL_CELL_BOOLEAN else content)

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise RefusalError(_PROTECTED)
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=sys.stderr)
    _check_extents({sheet.name: (sheet.nrows, sheet.ncols) for sheet in book.sheets()})
    values = {sheet.name: map(sheet.row_values, range(sheet.nrows)) for sheet in book.sheets()}
    exact_names = _exact_names(values.get(EXACT_NAMES, []))
    for sheet in book.sheets():
        if exact_names and sheet.name == EXACT_NAMES:
            continue
        rows = [list(map(value, sheet.row_types(r), sheet.row_values(r))) for r in range(sheet.nrows)]
        exact = _restore(rows, values[sheet.name], exact_names)
        _fill_down(rows, [((top, left), (end - 1, left)) for top, end, left, _ in sheet.merged_cells])
        yield Page(sheet.name, None if sheet.visibility else rows, exact)


def _exact_names(listing: Iterable[Sequence[object]]) -> set[str]:
    """The first column, below its header."""
    return {row[0] for row in list(listing)[1:] if row and isinstance(row[0], str)} - {""}


def _restore(
    rows: list[list[Cell]], values: Iterable[Sequence[object]], names: Collection[str]
) -> list[Position]:
    """Puts these names back as they were before tidying, and returns their places. Labels are no names."""
    places = []
    for row, cells in enumerate(values if names else []):
        for column, value in enumerate(cells if row else []):
            if isinstance(value, str) and value in names and rows[0][column : column + 1] != [SETTING]:
                rows[row][column] = value
                places.append((row, column))
    return places


def _check_extents(extents: dict[str, tuple[int, int]]) -> None:
    cells = sum(height * width for height, width in extents.values())
    if cells > limits.MAX_CELLS or any(height > limits.MAX_ROWS for height, _ in extents.values()):
        title, (height, width) = max(extents.items(), key=lambda item: item[1][0] * item[1][1])
        raise RefusalError(
            f"Sheet {title!r} is too large: it reaches to row {height:,} and column "
            f"{column_letters(width - 1)}. The limits are {limits.MAX_ROWS:,} rows a sheet and "
            f"{limits.MAX_CELLS:,} cells a workbook. Delete stray cells and sheets that are not needed."
        )


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.time):
        return str(_cell(datetime.datetime.combine(datetime.date.min, value))).partition(" ")[2] or "00:00:00"
    if isinstance(value, datetime.datetime):
        # A spreadsheet keeps a time as a fraction of a day, which may fall just short of 14:00:00.
        moment = value + datetime.timedelta(milliseconds=500) if value.year < 9999 else value
        return moment.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def _fill_down(rows: list[list[Cell]], merges: list[tuple[Position, Position]]) -> None:
    """A label that is merged over several rows belongs to each. A number would be counted twice."""
    for (top, left), (bottom, _) in merges:
        if top < len(rows) and left < len(rows[top]) and isinstance(label := rows[top][left], str):
            for cells in rows[top + 1 : bottom + 1]:
                cells.extend([""] * (left + 1 - len(cells)))
                cells[left] = label


def _limit_resources() -> None:
    with suppress(ImportError):
        import resource

        for kind, limit in [
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_CPU, limits.MAX_UNPACKING_SECONDS),
            (resource.RLIMIT_AS, limits.MAX_UNPACKING_MEMORY),
        ]:
            with suppress(ValueError, OSError):  # a tighter limit is set, or the system has no such limit
                resource.setrlimit(kind, (limit, limit))


def main() -> None:
    _limit_resources()
    gc.disable()  # every cell is kept until the end, so collecting would only cost time
    data = sys.stdin.buffer.read()
    try:
        answer = json.dumps(list(_zipped_pages(data) if data.startswith(b"PK") else _xls_pages(data)))
    except RefusalError as refusal:
        answer = json.dumps(str(refusal))
    except MemoryError:
        answer = json.dumps(TOO_LARGE)
    except ImportError:
        raise
    except BaseException as error:  # the parsers raise all sorts, and a Rust panic is no Exception
        damaged = f"The workbook is damaged ({str(error)[:80]!r}). Open it and save it again as xlsx."
        answer = json.dumps(_PROTECTED if "encrypted" in str(error) else damaged)
    sys.stdout.write(answer)


if __name__ == "__main__":
    main()
