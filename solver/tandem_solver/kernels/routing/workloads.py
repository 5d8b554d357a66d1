"""The workloads and polling orders of a live network's loops."""

from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.routing.live import LOOPS, Live
from tandem_solver.kernels.routing.polling import empty_share, fill_potentials, improve_order, insert_cheaply


@inner
def _list_polled(live: Live, loop: int, row: int) -> int:
    """Puts the polling order in `polled`, less the transfers that nothing uses, and counts it."""
    count = 0
    for place in range(live.loops[loop].count):
        slot = live.polled[count] = live.order[row, place]
        stop = live.slots[loop, slot]
        count += (stop < live.state.first_end) | (live.stops[stop & ~1].users > 0)
    return count


@inner
def update_workload(live: Live, loop: int, row: int) -> None:
    count = _list_polled(live, loop, row)
    live.empty[row] = empty_share(live.hours[loop], live.surplus[row], live.polled, count)
    live.workloads[row] = live.loaded[row] + live.empty[row]
    live.state.work += 15 + 6 * count


@inner
def update_potentials(live: Live, loop: int) -> None:
    count = live.loops[loop].count
    for row in range(loop * live.state.periods, (loop + 1) * live.state.periods):
        fill_potentials(live.hours[loop], live.surplus[row], live.order[row], count, live.potentials[row])
        live.state.work += 15 + 8 * count


@inner
def _improve_polling(live: Live, loop: int, row: int) -> None:
    count, hours = _list_polled(live, loop, row), live.hours[loop]
    live.state.work += 12 * count * count
    if improve_order(hours, live.surplus[row], live.polled, count, live.scratch):
        for place in range(live.loops[loop].exits):
            end = live.exits[loop, place]
            if not live.stops[end & ~1].users:
                insert_cheaply(hours, live.polled, count, live.stops[end].slot)
                count += 1
        for place in range(count):
            live.order[row, place] = live.polled[place]


@inner
def recount(live: Live) -> None:
    """Brings the workloads of all touched loops up to date, once no trip uses a stop that has gone."""
    state = live.state
    for item in range(state.touched[LOOPS]):
        loop = live.touched[LOOPS, item]
        top = live.loops[loop].top
        for row in range(loop * state.periods, (loop + 1) * state.periods):
            if live.loops[loop].reshaped:
                loaded = 0.0
                for one in range(top):
                    for other in range(top):
                        loaded += live.carried[row, one, other] * (
                            live.laden[loop, one, other] + state.handling
                        )
                live.loaded[row] = max(loaded, 0.0)
                state.work += top * top
            if state.free_order:
                _improve_polling(live, loop, row)
            update_workload(live, loop, row)
