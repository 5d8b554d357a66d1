"""One look for every table."""

from rich import box
from rich.table import Column, Table

from tandem_cli.terminal import out
from tandem_solver.wording import beside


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


def share(value: float | None, limit: float = 1.0) -> str:
    return "-" if value is None else beside(value, limit)
