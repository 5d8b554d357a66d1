"""Cuts the aisles into connected regions: for given groups of stations, or of about equal work."""

import heapq
from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tandem_solver.floors.aisles.corridors import Contraction
from tandem_solver.floors.aisles.graph import weighted
from tandem_solver.kernels.aisles.floor import APART, CLEAR, FREE, KIND
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.plant.sums import sums
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.aisles.pieces import pieces

ROUNDS = 40
# A way over a junction with another group's station is taken only when there is no other.
STATION_TOLL = 1e6


class Regions:
    """Owners are by junction, and FREE where a junction has none."""

    def __init__(self, contraction: Contraction) -> None:
        self.contraction, self.count = contraction, contraction.junctions.size
        self.junction_of, arrays = contraction.arrays.junction_of, contraction.arrays
        quickest = np.argsort(arrays.hours, kind="stable")
        kept = quickest[np.unique(contraction.ends[quickest] @ (self.count, 1), return_index=True)[1]]
        self.arcs = np.concatenate([contraction.ends[kept], contraction.ends[kept, ::-1]])
        self.hours = np.tile(arrays.hours[kept], 2)
        self.step = float(self.hours.mean()) if self.hours.any() else 1.0

    def _graph(self, tolls: Floats) -> csr_array:
        return weighted(self.count, self.arcs, self.hours + self.step * tolls[self.arcs[:, 1]])

    def joining(self, groups: Ints, clock: Clock, given: Sequence[set[int]] = ()) -> list[set[int]]:
        """For each group, junctions that join its stations. `groups` is by station, and FREE for one in none.

        Groups that want one junction bid for it in rounds, at a rising toll, until they part or the rounds
        end. A group keeps to its `given` junctions where it can.
        """
        wanted = [set(self.junction_of[groups == group].tolist()) for group in range(groups.max() + 1)]
        trees, history, claims = [set[int]() for _ in wanted], np.zeros(self.count), np.zeros(self.count)
        rules = self.contraction.rules
        parts = rules[rules[:, KIND] == CLEAR, :KIND]
        near = parts[(parts[:, ::2] == parts[:, 1::2]).all(axis=1), ::2]
        crowding = weighted(self.count, np.concatenate([near, near[:, ::-1]]), np.ones(2 * len(near)))
        held = np.bincount(self.junction_of[groups != FREE], minlength=self.count) > 0
        # Stations in no group are better left to others too.
        history[self.junction_of[groups == FREE]] = 0.5
        troubled = [group for group, junctions in enumerate(wanted) if junctions]
        for done in range(ROUNDS):
            for group in troubled:
                claims[list(trees[group])] -= 1
                tolls = history + (claims + crowding @ claims) * 1.3**done + STATION_TOLL * held
                if group < len(given) and given[group]:
                    tolls += 100 * ~np.isin(np.arange(self.count), list(given[group]))
                tolls[list(wanted[group])] = 0
                trees[group] = self._tree(wanted[group], tolls)
                claims[list(trees[group])] += 1
            troubled, owner = [], np.full(self.count, FREE)
            for group, tree in enumerate(trees):
                owner[list(tree)] = group
            crossed = np.zeros(self.count, bool)
            crossed[rules[self.contraction.broken(owner) & (rules[:, KIND] == CLEAR), :KIND]] = True
            for group, tree in enumerate(trees):
                own = np.zeros(self.count)
                own[list(tree)] = 1
                contested = own * (claims - own + crowding @ (claims - own) + crossed) > 0
                history += contested
                troubled += [group] * bool(contested.any())
            if not troubled or clock.expired():
                break
        return trees

    def _tree(self, junctions: set[int], tolls: Floats) -> set[int]:
        """Each junction joins by its cheapest way to those joined before.

        One in another piece stays apart.
        """
        tree, left = {min(junctions)}, sorted(junctions)[1:]
        graph = self._graph(tolls) if left else None
        while left:
            costs, before, _ = dijkstra(graph, True, sorted(tree), True, min_only=True)
            # Several at once keeps a large group quick.
            for junction in sorted(left, key=lambda one: costs[one])[: 1 + len(left) // 8]:
                while junction >= 0 and junction not in tree:
                    tree.add(junction)
                    junction = int(before[junction])
            left = [junction for junction in left if junction not in tree]
        return tree

    def owners(self, trees: list[set[int]], groups: Ints) -> Ints:
        """Owners for trees that may overlap. Each group keeps its stations' largest piece."""
        owner = np.full(self.count, FREE)
        for group, tree in enumerate(trees):
            owner[list(tree)] = group
        owner[self.junction_of[groups != FREE]] = groups[groups != FREE]
        piece = pieces(self.count, self.arcs[owner[self.arcs[:, 0]] == owner[self.arcs[:, 1]]])
        weight = np.bincount(piece[self.junction_of], minlength=self.count)
        for group in range(len(trees)):
            if (own := piece[owner == group]).size:
                main = own[weight[own].argmax()]
                owner[(owner == group) & ((piece != main) | (weight[main] == 0))] = FREE
        return owner

    def filled(self, owner: Ints) -> Ints:
        """Each junction without an owner goes to the nearest one.

        A piece with stations and no owner gets its own.
        """
        piece, owner = pieces(self.count, self.arcs), owner.copy()
        for junction in self.junction_of.tolist():
            if owner[junction] == FREE and (owner[piece == piece[junction]] == FREE).all():
                owner[junction] = owner.max() + 1
        nearest = dijkstra(
            self._graph(np.zeros(self.count)), True, np.flatnonzero(owner != FREE), True, min_only=True
        )[2]
        return np.where(nearest >= 0, owner[np.maximum(nearest, 0)], FREE)

    def merged(self, owner: Ints, count: int, loads: Floats, random: np.random.Generator) -> Ints:
        """Joins neighbouring regions, the lightest first, until `count` are left or none are neighbours.

        `loads` is by station. Single stations and borders that allow no stand go first, and `apart` last.
        """
        arrays, rules, home = self.contraction.arrays, self.contraction.rules, owner[self.junction_of]
        weight = Counter(dict(enumerate(sums(home, loads / (loads.sum() or 1) + 1 / loads.size).tolist())))
        size = Counter(home.tolist())
        borders: dict[int, dict[int, bool]] = {region: {} for region in size}
        for (a, b), has_stand in zip(
            owner[self.contraction.ends].tolist(), np.diff(arrays.first_span) > 0, strict=True
        ):
            if a != b and FREE not in (a, b):
                borders[a][b] = borders[b][a] = borders[a].get(b, False) or bool(has_stand)
        parted: dict[int, set[int]] = {region: set() for region in size}
        for a, b in owner[rules[rules[:, KIND] == APART, :KIND:2]].tolist():
            parted[a].add(b)
            parted[b].add(a)

        def reluctance(a: int, b: int) -> tuple[bool, bool, bool, float]:
            chance = random.uniform(1, 1.5)
            return b in parted[a], min(size[a], size[b]) > 1, borders[a][b], (weight[a] + weight[b]) * chance

        queue = sorted((reluctance(a, b), a, b) for a in borders for b in borders[a] if a < b)
        heirs: dict[int, int] = {}
        while queue and len(borders) > count:
            _, a, b = heapq.heappop(queue)
            if a in borders and b in borders:
                new = heirs[a] = heirs[b] = int(owner.max()) + 1 + len(heirs)
                weight[new], size[new], parted[new] = (
                    weight[a] + weight[b],
                    size[a] + size[b],
                    parted[a] | parted[b],
                )
                for other in parted[new]:
                    parted[other].add(new)
                one, two = borders.pop(a), borders.pop(b)
                borders[new] = {c: one.get(c, False) or two.get(c, False) for c in one | two if c in borders}
                for other, has_stand in borders[new].items():
                    borders[other] = {c: open_ for c, open_ in borders[other].items() if c in borders} | {
                        new: has_stand
                    }
                    heapq.heappush(queue, (reluctance(other, new), other, new))
        for region in sorted(heirs, reverse=True):
            heirs[region] = heirs.get(heirs[region], heirs[region])
        return np.array([heirs.get(region, region) for region in owner.tolist()])

    def split(self, owner: Ints, count: int, loads: Floats) -> Ints:
        """Halves the heaviest regions with stations at two junctions, up to `count` regions in all."""
        owner = owner.copy()
        while len(regions := np.unique(owner[self.junction_of])) < count:
            home = owner[self.junction_of]
            spots = np.bincount(owner[np.unique(self.junction_of)])
            if spots.max() < 2:
                break
            weights = sums(home, loads / (loads.sum() or 1) + 1 / loads.size)
            region = np.lexsort((weights, np.minimum(spots, 4)))[-1]
            inside = (owner[self.arcs] == region).all(axis=1)
            graph = weighted(self.count, self.arcs[inside], self.hours[inside] + 1e-9 * self.step)
            served = self.junction_of[home == region]
            first = served[dijkstra(graph, True, served[0])[served].argmax()]
            last = served[dijkstra(graph, True, first)[served].argmax()]
            owner[dijkstra(graph, True, [first, last], True, min_only=True)[2] == last] = (
                max(regions.max(), owner.max()) + 1
            )
        return owner
