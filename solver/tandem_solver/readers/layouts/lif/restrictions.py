"""Edges that are only for empty vehicles, only for loaded ones, or only for some loads.

A loop's vehicle drives each of its aisles both ways, loaded and empty. So an aisle with a rule in either
direction is left out, unless a loaded vehicle may use it and there is no other way, as on a station's spur.
"""

from typing import NamedTuple

from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.layout import Layout, Link
from tandem_solver.readers.layouts.lif.entries import Entry, entries, id_at
from tandem_solver.schema.aisles.graph import pieces_of


class Allowed(NamedTuple):
    """Who may drive an edge."""

    loaded: bool = True
    unloaded: bool = True
    every_load: bool = True

    @property
    def is_free(self) -> bool:
        return self.loaded and self.unloaded


def allowed_by(properties: Entry) -> Allowed:
    rule = next(iter(entries(properties, "loadRestriction")), {})
    loaded, unloaded = (
        id_at(rule, key).lower() not in ("false", "0", "no") for key in ("loaded", "unloaded")
    )
    return Allowed(loaded, unloaded, not rule.get("loadSetNames"))


def add_usable_links(layout: Layout, links: list[tuple[Link, Allowed]], report: Report) -> None:
    free = {link[:2] for link, allowed in links if allowed.is_free}
    ruled = {frozenset(link[:2]) for link, _ in links if link[:2] not in free}
    piece = pieces_of(layout.nodes, (ends for ends in free if frozenset(ends) not in ruled))
    needed = {
        frozenset(link[:2]) for link, can in links if can.loaded and piece[link.source] != piece[link.target]
    }
    closed, doubtful = [], []
    for link, allowed in links:
        is_ruled = not allowed.is_free or frozenset(link[:2]) in ruled
        if is_ruled and frozenset(link[:2]) not in needed:
            closed.append(link.label)
        else:
            layout.links.append(link)
            doubtful += [] if all(allowed) else [link.label]
    if closed:
        message = f"Aisles that loaded or empty vehicles may not use are left out: {listed(closed)}."
        report.warn_of_gap("closed_paths", layout.place, message)
    if doubtful:
        message = (
            f"These edges have a load restriction, but Tandem lets every trip use them: {listed(doubtful)}. "
            "Check that the vehicles may drive them as the design needs."
        )
        report.warn("load_restrictions", layout.place, message)
