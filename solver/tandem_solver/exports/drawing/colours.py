"""A colour for each loop that colour-blind readers can tell from its neighbours'."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from tandem_solver.exports.geometry import Point

# Okabe and Ito's palette without its yellow and black, which serve badly as lines, and Tol's indigo.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288")
INK = "#1f2933"
MUTED = "#59636e"
RULE = "#d5dae0"
AISLE_GREY = "#c3cad2"
BACKDROP_GREY = "#b4bcc6"
ALARM = "#b3261e"
HIGHLIGHT = "#f7ec6e"


def loop_colours(spots: Mapping[str, Sequence[Point]], links: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Loops that a transfer links never share a colour, and the others share one only from afar."""
    names = list(spots)
    if len(names) <= len(PALETTE):
        return dict(zip(names, PALETTE, strict=False))
    low = np.array([np.min(spots[name], axis=0) for name in names])
    high = np.array([np.max(spots[name], axis=0) for name in names])
    row = {name: index for index, name in enumerate(names)}
    linked = np.zeros((len(names), len(names)), dtype=bool)
    for a, b in links:
        linked[row[a], row[b]] = linked[row[b], row[a]] = True

    # Links that do not cross leave some loop with at most five. Coloured last, it still finds a free colour.
    order, degrees = [], linked.sum(axis=1).astype(float)
    for _ in names:
        order.append(int(degrees.argmin()))
        degrees -= linked[order[-1]]
        degrees[order[-1]] = np.inf

    chosen = np.full(len(names), -1)
    for loop in reversed(order):
        between_boxes = np.hypot(*np.maximum(0, np.maximum(low - high[loop], low[loop] - high)).T)
        between_centres = np.hypot(*(low + high - low[loop] - high[loop]).T) / 2
        apart = np.where(linked[loop], -1, between_boxes + between_centres / 10)
        chosen[loop] = np.argmax(
            [apart[chosen == colour].min(initial=np.inf) for colour in range(len(PALETTE))]
        )
    return {name: PALETTE[colour] for name, colour in zip(names, chosen, strict=True)}
