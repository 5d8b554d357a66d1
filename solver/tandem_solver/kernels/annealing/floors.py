"""What a floor supplies to the annealer: the compiled half of the protocol in `floors/floor.py`.

Each function takes the floor's own arrays and the walk. numba picks the floor's by its type.

    propose(floor, walk, station)      Makes a random change near a station. False if nothing changed.
    loop_faults(floor, walk, mending)  How many faults the change adds that are cheap to count.
    pair_faults(floor, walk, mending)  The rest. Unless `mending`, there were none before.
    guess(floor, walk, place)          Cheaply, by how much the change raises a loop's workload. 0 will do.
    lay_out(floor, walk, live)         Gives the touched loops their transfers, times and polling orders.
    settle(floor, walk, keep)          Keeps the change or takes it back. False if it is out of room.
"""

from tandem_solver.kernels.aisles import floor as aisle_floor
from tandem_solver.kernels.aisles import moves as aisle_moves
from tandem_solver.kernels.aisles import stands
from tandem_solver.kernels.aisles.floor import AisleArrays
from tandem_solver.kernels.compiled import by_type
from tandem_solver.kernels.open import floor as open_floor
from tandem_solver.kernels.open import moves as open_moves
from tandem_solver.kernels.open import rings
from tandem_solver.kernels.open.floor import OpenArrays

FloorArrays = OpenArrays | AisleArrays

propose = by_type({OpenArrays: open_moves.propose, AisleArrays: aisle_moves.propose})
loop_faults = by_type({OpenArrays: open_floor.loop_faults, AisleArrays: aisle_floor.loop_faults})
pair_faults = by_type({OpenArrays: open_floor.pair_faults, AisleArrays: aisle_floor.pair_faults})
guess = by_type({OpenArrays: open_floor.guess, AisleArrays: aisle_floor.guess})
lay_out = by_type({OpenArrays: rings.lay_out, AisleArrays: stands.lay_out})
settle = by_type({OpenArrays: open_floor.settle, AisleArrays: aisle_floor.settle})
