"""The designs that one step hands on to the next. They refer to no plant, and travel as bytes."""

import json
import zlib
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import numpy as np

from tandem_solver.floors.floor import LayoutArrays, Sketch
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.routing.routed import Routed
from tandem_solver.schema.job.options import Objective
from tandem_solver.selection.objectives import value_of

DIGITS = 9  # peaks that agree to so many digits are equal


@dataclass(frozen=True, eq=False)
class Candidate:
    """A valid design with its routes and figures. It keeps its `name` as its routing is improved."""

    name: str
    sketch: Sketch
    layout: LayoutArrays
    routes: list[Paths]
    workloads: Floats  # by period and loop
    value: float  # the objective
    careful: bool  # whether no time was spared on its routes
    tried_carefully: bool = False
    pruned: bool = False  # whether it has lost the transfers that it can do without

    @classmethod
    def of(cls, name: str, sketch: Sketch, routed: Routed, objective: Objective, **flags: bool) -> Self:
        layout, value = routed.layout.arrays(), value_of(objective, routed.workloads, routed.cost)
        return cls(name, sketch, layout, routed.routes, routed.all_workloads, value, routed.careful, **flags)

    @property
    def peak(self) -> float:
        return float(f"{self.workloads.max():.{DIGITS}g}")

    @property
    def loop_count(self) -> int:
        return int(self.workloads.shape[1])

    @property
    def home(self) -> Ints:
        """Each station's loop, as the layout numbers them. The sketch has the annealer's numbers."""
        return np.asarray(self.layout["home"])

    @property
    def shares(self) -> Floats:
        """By station: its part of its loop's workload."""
        return np.asarray((self.workloads.max(axis=0) / np.bincount(self.home))[self.home])

    def promise(self, power: int) -> float:
        """A norm of the workloads, which is the lower, the fewer loops are near the peak."""
        peak = self.workloads.max()
        return float(peak * np.mean((self.workloads / (peak or 1)) ** power) ** (1 / power))


@dataclass(frozen=True, order=True)
class NearMiss:
    """A design that breaks rules, which a later walk may mend."""

    faults: float
    value: float
    sketch: Sketch = field(compare=False)


@dataclass(frozen=True)
class Designs:
    candidates: list[Candidate] = field(default_factory=list)
    near_miss: NearMiss | None = None
    rival: Sketch | None = None  # the answer is never worse than this design, routed carefully
    scenario: str | None = None  # the step's own as JSON, where a simulation may need it

    def packed(self) -> bytes:
        """JSON keeps every float exactly, and unlike a pickle it cannot run code."""
        return zlib.compress(json.dumps(asdict(self), default=_plain_array).encode(), level=1)

    @classmethod
    def unpacked(cls, packed: bytes) -> Self:
        if not packed:
            return cls()
        plain = json.loads(zlib.decompress(packed), object_hook=_revived)
        candidates = [
            Candidate(**one | {"routes": [Paths(*paths) for paths in one["routes"]]})
            for one in plain["candidates"]
        ]
        near_miss = plain["near_miss"] and NearMiss(**plain["near_miss"])
        return cls(candidates, near_miss, plain["rival"], plain["scenario"])


def _plain_array(array: np.ndarray) -> dict[str, Any]:
    return {"dtype": array.dtype.name, "shape": array.shape, "flat": array.ravel().tolist()}


def _revived(plain: dict[str, Any]) -> Any:
    if "dtype" in plain:
        return np.array(plain["flat"], plain["dtype"]).reshape(plain["shape"])
    return Sketch(**plain) if plain.keys() == {"home", "owner"} else plain
