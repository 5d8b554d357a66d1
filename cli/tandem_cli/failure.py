"""What goes wrong when the input is not to blame."""


class CommandError(RuntimeError):
    """The command cannot go on. The message says why and what to do, so no traceback is shown."""
