"""What each floor supplies for a walk to start from."""

from typing import Protocol

from tandem_solver.floors.floor import Layout, Sketch
from tandem_solver.search.auto.aisle_starts import AisleStarts
from tandem_solver.search.auto.annealer import Annealer
from tandem_solver.search.auto.open_starts import OpenStarts
from tandem_solver.search.candidate import Candidate
from tandem_solver.search.search import Outcome, Search


class Starts(Protocol):
    """With a limit on moves, every start is near the installed design, and the annealer counts the moves."""

    annealer: Annealer

    def installed(self) -> tuple[Sketch, Layout] | None:
        """The installed design, if there is one and it is valid."""

    def first(self, effort: float) -> Sketch | Outcome:
        """From the installed design, or else compact loops. An outcome says why no walk is needed."""

    def fresh(self, effort: float) -> Sketch | None:
        """Another for each stream of random numbers."""

    def borrowed(self, neighbour: Candidate) -> Sketch | None:
        """A design of another loop count, with a few loops split or joined."""

    def rival(self) -> Sketch | None:
        """A design that the answer must never be worse than."""


def starts_of(search: Search) -> Starts:
    return AisleStarts(search) if search.options.floor == "aisles" else OpenStarts(search)
