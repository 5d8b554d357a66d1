"""Valid designs to start from (the paper's section 3.1.3)."""

import numpy as np
from scipy.spatial.distance import cdist

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.search.paper.tabu_design import Workbench, centres_of
from tandem_solver.search.paper.tabu_repair import pass_on_singletons, reduce_singletons

# The paper's rectilinear clusters may overlap. Euclidean ones are convex and cannot, so they come next.
DRAWS = ("cityblock",) * 4 + ("euclidean",) * 3
KMEANS_ROUNDS = 20


def load_start(bench: Workbench, random: np.random.Generator) -> bool:
    """Puts a valid design on the bench, and says whether it found one."""
    loop_count, bundle = bench.search.loop_count, bench.bundle_of
    points = centres_of(bench.plant.points, bundle)
    for metric in DRAWS:
        if bench.search.clock.expired():
            break
        if bench.spent and metric == "cityblock":
            continue
        bench.load(kmeans(points, loop_count, metric, random)[bundle])
        if not bench.overlaps:
            reduce_singletons(bench)
            pass_on_singletons(bench)
            if not bench.extra_singletons:
                return True
    return load_tiles(bench)


def load_tiles(bench: Workbench) -> bool:
    """The same without chance. Only shared spots, clearance and groups can hide a valid design from it."""
    points, sizes = bench.plant.points[bench.movers], np.bincount(bench.bundle_of)
    cuts = (_strips(points, sizes, bench.search.loop_count, axis) for axis in (0, 1))
    strips = min(cuts, key=lambda loops: _count_singletons(loops, sizes))
    bench.load(_tiles(points, sizes, strips)[bench.bundle_of])
    if bench.overlaps:
        return False
    pass_on_singletons(bench)
    return not bench.extra_singletons


def kmeans(points: Floats, count: int, metric: str, random: np.random.Generator) -> Ints:
    """Each point's cluster. No cluster is empty."""
    # The import takes a second. Seeding starts no threads, unlike KMeans, so a worker may still fork.
    from sklearn import config_context
    from sklearn.cluster import kmeans_plusplus

    with config_context(skip_parameter_validation=True, assume_finite=True):
        seed = int(random.integers(2**32))
        centres, _ = kmeans_plusplus(points, count, random_state=seed, n_local_trials=1)
    clusters = np.full(len(points), -1)
    for _ in range(KMEANS_ROUNDS):
        distances = cdist(points, centres, metric)
        before, clusters = clusters, distances.argmin(axis=1)
        for empty in np.flatnonzero(np.bincount(clusters, minlength=count) == 0):
            in_company = np.bincount(clusters)[clusters] > 1
            clusters[np.where(in_company, distances[:, empty], np.inf).argmin()] = empty
        if np.array_equal(before, clusters):
            break
        centres = centres_of(points, clusters)
    return clusters


def _strips(points: Floats, sizes: Ints, count: int, axis: int) -> Ints:
    """Runs of the points in order along an axis, which cannot overlap, with the fewest singletons."""
    order = np.lexsort((points[:, 1 - axis], points[:, axis]))
    ends = sizes[order].cumsum()
    even = np.unique((ends - 1) * count // ends[-1], return_inverse=True)[1]
    if even[-1] < count - 1 or ends[-1] > len(points):
        even = _join_runs(sizes[order], count)
    strips = np.empty(len(points), np.int64)
    strips[order] = even
    return strips


def _join_runs(sizes: Ints, count: int) -> Ints:
    """Joins neighbours until `count` runs are left: singletons first, then the smallest."""
    lengths, everyone = np.ones(len(sizes), np.int64), sizes.sum()
    while len(sizes) > count:
        reluctance = sizes + everyone * (sizes > 1)
        left = (reluctance[:-1] + reluctance[1:]).argmin()
        firsts = np.delete(np.arange(len(sizes)), left + 1)
        sizes, lengths = np.add.reduceat(sizes, firsts), np.add.reduceat(lengths, firsts)
    return np.repeat(np.arange(count), lengths)


def _tiles(points: Floats, sizes: Ints, strips: Ints) -> Ints:
    """Cuts each half of the strips again across its longer side, and so on, which makes compact loops."""
    count = int(strips.max()) + 1
    if count == 1:
        return strips
    recut = _strips(points, sizes, count, int(np.ptp(points, axis=0).argmax()))
    if _count_singletons(recut, sizes) <= _count_singletons(strips, sizes):
        strips = recut
    tiles = np.empty_like(strips)
    for half, first in ((strips < count // 2, 0), (strips >= count // 2, count // 2)):
        tiles[half] = first + _tiles(points[half], sizes[half], strips[half] - first)
    return tiles


def _count_singletons(loops: Ints, sizes: Ints) -> int:
    return int((np.bincount(loops, sizes) == 1).sum())
