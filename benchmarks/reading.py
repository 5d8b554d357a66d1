"""Times the reading of from-to charts and logs of moves, and the refusal of workbooks that are too large."""

import argparse
import csv
import io
import os
import random
import time
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from tandem_solver.errors import InputError
from tandem_solver.readers.reading import read_files
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.workbook import Tab, Value, write_workbook

Files = list[tuple[str, bytes]]


def as_csv(rows: list[list[Value]], delimiter: str, mark: str) -> bytes:
    text = io.StringIO()
    cells = ([str(cell).replace(".", mark) for cell in row] for row in rows)
    csv.writer(text, delimiter=delimiter).writerows(cells)
    return text.getvalue().encode()


def with_sheet(content: Iterator[bytes]) -> bytes:
    """A small workbook whose only sheet is replaced."""
    source, part = (
        zipfile.ZipFile(io.BytesIO(write_workbook([Tab("A", [["a"]])]))),
        "xl/worksheets/sheet1.xml",
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in set(source.namelist()) - {part}:
            archive.writestr(name, source.read(name))
        with archive.open(part, "w") as sheet:
            sheet.writelines(content)
    return data.getvalue()


def move_log(ids: list[str], count: int, form: str, events: Sequence[str] = ()) -> list[list[Value]]:
    """A month of an MES's transport orders, each with its own number, and with a row for each event."""
    rng, start, step = random.Random(0), datetime(2026, 3, 1), timedelta(days=30) / count
    pairs = [rng.sample(ids, 2) for _ in range(10 * len(ids))]
    rows: list[list[Value]] = []
    while len(rows) < count:
        order: list[Value] = [f"TO-{len(rows):07}", f"Part {rng.randrange(900)}", *rng.choice(pairs), 1]
        for event in [[name] for name in events] or [[]]:
            rows.append([*order, (start + len(rows) * step).strftime(form), *event])
    return [["Order", "Material", "From", "To", "Pallets", "Timestamp", *["Event"] * bool(events)], *rows]


def cases(count: int, moves: int) -> Iterator[tuple[str, Files, ReadOptions]]:
    rng, daily = random.Random(0), ReadOptions(hours_per_day=24)
    ids = [f"Station {number}" for number in range(count)]
    stations: list[list[Value]] = [
        ["id", "x", "y"],
        *([name, rng.randrange(500), rng.randrange(500)] for name in ids),
    ]
    for filling, share in (("5% filled", 0.05), ("full", 1.0)):
        chart: list[list[Value]] = [["From/To", *ids]]
        chart += [
            [a, *(rng.randrange(1, 9999) / 100 if a != b and rng.random() < share else 0 for b in ids)]
            for a in ids
        ]
        for form, delimiter, mark in (("CSV", ",", "."), ("CSV with decimal commas", ";", ",")):
            files = [
                (name, as_csv(rows, delimiter, mark))
                for name, rows in (("a.csv", stations), ("b.csv", chart))
            ]
            yield f"Chart, {filling}, {form}", files, daily
        yield (
            f"Chart, {filling}, xlsx",
            [("a.xlsx", write_workbook([Tab("A", stations), Tab("B", chart)]))],
            daily,
        )
    in_shifts = ReadOptions(shifts="6-14,14-22,22-6", busiest_hour=True, time_zone="Europe/Berlin")
    for form, delimiter, dates, events, options in (
        ("ISO dates", ",", "%Y-%m-%d %H:%M:%S", [], daily),
        ("US dates", "\t", "%m/%d/%Y %I:%M:%S %p", [], daily),
        ("a time zone", ",", "%Y-%m-%dT%H:%M:%SZ", [], in_shifts),
        ("a time zone and events", ",", "%Y-%m-%dT%H:%M:%SZ", ["created", "delivered"], in_shifts),
    ):
        log = as_csv(move_log(ids, moves, dates, events), delimiter, ".")
        files = [("a.csv", as_csv(stations, ",", ".")), ("b.csv", log)]
        yield f"Log of {moves:,} rows, CSV with {form}", files, options
    yield "xlsx that unpacks to 512 MB", [("a.xlsx", with_sheet(b" " * 2**20 for _ in range(512)))], daily
    corners = b'<c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c>'
    far = b"<worksheet><sheetData><row>" + corners + b"</row></sheetData></worksheet>"
    yield "xlsx with a cell at XFD1048576", [("a.xlsx", with_sheet(iter([far])))], daily


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=500)
    parser.add_argument("--moves", type=int, default=500_000)
    arguments = parser.parse_args()
    count = arguments.stations
    print(f"| Input ({count} stations) | Outcome | Seconds | CPU seconds |\n| --- | --- | --- | --- |")
    for name, files, options in cases(count, arguments.moves):
        started, used = time.perf_counter(), sum(os.times()[:4])
        try:
            instance = read_files(files, options).instance
            outcome = f"{sum(len(part.flows) for part in [instance, *instance.periods]):,} flows"
        except InputError:
            outcome = "refused"
        print(
            f"| {name} | {outcome} | {time.perf_counter() - started:.2f} | {sum(os.times()[:4]) - used:.2f} |"
        )


if __name__ == "__main__":
    main()
