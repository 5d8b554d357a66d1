"""Shows that long work goes on, and lets Ctrl-C end it with what it has so far."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import ceil
from threading import Event
from types import FrameType

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from tandem_cli.terminal import err, say
from tandem_solver.wording import counted

_SECONDS_BETWEEN_LINES = 10


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float, str], None]]:
    """Yields a function that takes the fraction done and a remark. A log gets a line now and then."""
    columns = [TextColumn(title), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()]
    remark_column = TextColumn("{task.description}", markup=False)
    bar = Progress(*columns, remark_column, console=err, transient=True, redirect_stdout=False)
    task = bar.add_task("", total=1)
    last_line = time.monotonic()

    def show(fraction: float, remark: str) -> None:
        nonlocal last_line
        bar.update(task, completed=fraction, description=remark)
        if not err.is_interactive and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            say(f"{title}: {fraction:.0%}" + (f", {remark}" if remark else ""))

    if err.is_interactive:
        with bar:
            yield show
    else:
        yield show


def sweep_remark(done: int, total: int, seconds_left: float | None) -> str:
    """The time is rounded, as the estimate is rough."""
    remark = f"{done} of {counted(total, 'scenario')}"
    if seconds_left is None:
        return remark
    if seconds_left <= 55:
        return f"{remark}, about {max(ceil(seconds_left / 5), 1) * 5} s left"
    minutes = round(seconds_left / 60)
    return f"{remark}, about {f'{minutes} min' if minutes < 100 else f'{minutes / 60:.1f} h'} left"


@contextmanager
def stop_on_interrupt() -> Iterator[Event]:
    """The first Ctrl-C sets the event, and the second ends the command."""
    stop = Event()

    def interrupt(_number: int, _frame: FrameType | None) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        stop.set()

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)


def load_kernels() -> None:
    """Compiles first, and says so, as a silent minute would look like a hang."""
    from tandem_solver.solving.warmup import compile_kernels, needs_compiling

    if needs_compiling():
        say("Compiling the solver for this machine. That takes a minute or two, and is done only once.")
        with err.status("Compiling"):
            compile_kernels()
