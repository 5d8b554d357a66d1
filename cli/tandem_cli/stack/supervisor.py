"""Keeps parts running, and stops them in the reverse of the order in which they started."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import NoReturn

from tandem_cli.failure import CommandError
from tandem_cli.stack.part import Part

_FIRST_PAUSE = 0.25
_LONGEST_PAUSE = 8.0
_HEALTHY_SECONDS = 5.0  # a part that ran this long starts again at once


class Supervisor(ExitStack):
    """`trouble` names what keeps the parts from working, if it knows of anything."""

    def __init__(
        self,
        say: Callable[[str], None],
        on_launch: Callable[[list[int]], None],
        trouble: Callable[[], str | None] = lambda: None,
    ) -> None:
        super().__init__()
        self._trouble = trouble
        self._say = say
        self._on_launch = on_launch
        self._launched: dict[Part, float] = {}
        self._pause: dict[Part, float] = {}

    def add(self, part: Part) -> None:
        self.callback(part.stop)
        self._launch(part)

    def watch(self) -> NoReturn:
        """Starts again each part that ends, ever more slowly if it keeps ending."""
        while True:
            time.sleep(0.1)
            for part, launched in list(self._launched.items()):
                age, pause = time.monotonic() - launched, self._pause.get(part, 0.0)
                if not part.running and age >= pause:
                    longer = min(max(2 * pause, _FIRST_PAUSE), _LONGEST_PAUSE)
                    self._pause[part] = 0.0 if age > pause + _HEALTHY_SECONDS else longer
                    self._revive(part)

    def _revive(self, part: Part) -> None:
        log = f" Its log is {part.log}." if part.log else ""
        self._tell(f"{part.name} ended with status {part.exit_status}, and starts again.{log}")
        if trouble := self._trouble():
            self._tell(trouble)
        try:
            self._launch(part)
        except (CommandError, OSError) as error:
            self._tell(str(error))

    def _tell(self, message: str) -> None:
        with suppress(OSError):  # the output may go to a file on a full disk
            self._say(message)

    def _launch(self, part: Part) -> None:
        self._launched[part] = time.monotonic()
        part.launch()
        self._on_launch([each.pid for each in self._launched if each.pid])
