"""How a command ends when it does not succeed."""

from enum import IntEnum


class ExitStatus(IntEnum):
    FAILED = 1
    BAD_INPUT = 2
    NOT_FEASIBLE = 3


class CommandError(RuntimeError):
    """The input is not to blame. The message says what is, and what to do, so no traceback is shown."""
