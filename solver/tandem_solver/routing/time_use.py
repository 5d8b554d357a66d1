"""Where each vehicle's time goes."""

import numpy as np

from tandem_solver.floors.floor import Layout, Usage
from tandem_solver.kernels.arrays import Floats
from tandem_solver.plant.sums import sums
from tandem_solver.schema.job.result import TimeUse


def time_uses(layout: Layout, period: int, usage: Usage) -> list[TimeUse]:
    """By loop."""
    timing, count = layout.plant.timing, layout.loop_count
    each = timing.handling + timing.own_handling(usage.starts, usage.ends)
    handling = np.maximum(sums(layout.loop_of[usage.starts], usage.rates * each, count), 0.0)
    delays = _delays(layout, period, usage) if timing.has_delays else np.zeros(count)
    shares = np.column_stack([handling, np.maximum(usage.loaded - handling, 0.0), usage.empty, delays])
    return [
        TimeUse(handling=handles, loaded_driving=loaded, empty_driving=empty, starts_and_turns=delay)
        for handles, loaded, empty, delay in shares.tolist()
    ]


def oldest_first_shares(layout: Layout, period: int, usage: Usage) -> list[float]:
    """By loop: the busy share if loads are served in the order in which they came (Egbelu 1987).

    A vehicle's next pickup is then independent of its last drop-off.
    """
    delivered, picked_up = (sums(at, usage.rates, layout.loop_of.size) for at in (usage.ends, usage.starts))
    return [
        float(
            loaded + delivered[stops] @ layout.hours(stops) @ picked_up[stops] / (picked_up[stops].sum() or 1)
        )
        for loaded, stops in zip(usage.loaded, layout.polling(period), strict=True)
    ]


def _delays(layout: Layout, period: int, usage: Usage) -> Floats:
    """By loop, what speeding up, braking and turning add to its loaded trips and its empty drives."""
    loop_of, delays = layout.loop_of, np.zeros(layout.loop_count)
    surplus = sums(usage.ends, usage.rates, loop_of.size) - sums(usage.starts, usage.rates, loop_of.size)
    place_of, loops = np.zeros(loop_of.size, np.int64), loop_of[usage.starts]
    for loop, stops in enumerate(layout.polling(period)):
        stops = stops if usage.forward[loop] else stops[::-1]
        places, own = np.arange(stops.size), loops == loop
        place_of[stops] = places
        trips = place_of[usage.starts[own]], place_of[usage.ends[own]]
        delays[loop] = usage.rates[own] @ layout.delays(stops, loaded=True)[trips]

        gaps, levels = (places, np.roll(places, -1)), surplus[stops].cumsum()
        if (driven := layout.hours(stops)[gaps] > 0).any():
            delays[loop] += (levels - levels[driven].min()) @ layout.delays(stops, loaded=False)[gaps]
    return np.maximum(delays, 0.0)
