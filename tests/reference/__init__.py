"""The model of docs/model.md, docs/aisles.md and docs/planning.md, with none of the product's code.

`faults(instance, result)` lists where a result departs from it. Both are plain JSON data. On aisles every
station of the instance needs its `node`.
"""

from tests.reference.figures import spread
from tests.reference.floor import Floor
from tests.reference.networks import network_faults
from tests.reference.open_floor import Loop
from tests.reference.results import faults, violations

__all__ = ["Floor", "Loop", "faults", "network_faults", "spread", "violations"]
