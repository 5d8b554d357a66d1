"""One look for every table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.measure import Measurement
from rich.table import Column, Table
from rich.text import Text

from tandem_cli.terminal import out
from tandem_solver.wording import percent


@dataclass(frozen=True)
class Names:
    """A cell whose lines break between names, and not at the spaces within one."""

    names: list[str]

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        return Measurement(1, cell_len(", ".join(self.names)))

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        lines: list[str] = []
        for item in [*(f"{name}," for name in self.names[:-1]), *self.names[-1:]]:
            if lines and cell_len(longer := f"{lines[-1]} {item}") <= options.max_width:
                lines[-1] = longer
            else:
                lines.append(item)
        return map(Text, lines)


Cell = str | Names | None


def figures(header: str) -> Column:
    return Column(header, justify="right", overflow="fold")


def words(header: str) -> Column:
    # Folded, because a name that is cut short could be another's.
    return Column(header, overflow="fold")


def table(*columns: Column) -> Table:
    return Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)


def show(title: str, content: Table) -> None:
    out.print()
    out.print(title, style="bold")
    out.print(content)


def show_columns(
    title: str, rows: Sequence[Mapping[str, Cell]], worded: Collection[str], styles: Sequence[str | None] = ()
) -> None:
    """Each row maps the headers to its cells. A column that is None in every row is left out."""
    headers = [header for header in rows[0] if any(row[header] is not None for row in rows)]
    content = table(*(words(header) if header in worded else figures(header) for header in headers))
    for number, row in enumerate(rows):
        content.add_row(*(row[header] or "-" for header in headers), style=styles[number] if styles else None)
    show(title, content)


def share(value: float | None, limit: float = 1.0) -> str:
    return "-" if value is None else percent(value, limit)
