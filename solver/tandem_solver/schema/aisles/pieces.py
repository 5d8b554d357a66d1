"""The connected pieces of a graph.

Checking an instance uses `aisles.pieces_of` instead: scipy takes longer to load than most files to read.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def pieces(count: int, pairs: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each of so many items, the number of the piece that the pairs put it in, by its first item."""
    one, other = np.reshape(pairs, (-1, 2)).T
    joins = coo_array((np.ones(one.size, bool), (one, other)), (count, count))
    return np.asarray(connected_components(joins, directed=False)[1], np.int64)
