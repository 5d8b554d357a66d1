"""The two streams. Answers go to standard output, and all else to standard error."""

from rich.console import Console

# Without markup and emoji codes, a station named [red] or :x: is printed as it was written.
out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)


def say(message: str, style: str | None = None) -> None:
    err.print(message, style=style, soft_wrap=True)
