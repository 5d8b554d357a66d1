"""All tuning of the algorithm `auto`, each value with its reason. Nothing here loads the kernels.

Work is counted in units of a nanosecond or two. It is never read from a clock, so a seed always gives one
design. A figure called a multiple of the limit is one of `max_workload`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """How one walk cools. Temperatures are for a design of one loop, and shrink with the number of loops."""

    hot: float
    cold: float
    # The peak gives no slope, so a walk lowers a p-norm of the workloads. p is 2 to the power of these.
    first_squarings: int = 2
    last_squarings: int = 5
    focus: float = 0.0  # the share of changes that start from the busiest loop
    singleton_price: float = 6.0  # in temperatures, for each loop of one station beyond max_singletons


@dataclass(frozen=True)
class BudgetParams:
    """How much work a full search for one loop count gets, and how it is divided."""

    # Times stations ** 1.5. Twice as much gains under 1% on plants of up to 100 stations.
    work_scale: float = 3e6
    most_work: float = 16e9  # reached at about 300 stations, so that no count takes over a minute or so
    # A move costs more where each station has more flows, or the plant more periods.
    density_power: float = 0.35
    most_density: float = 2.5
    period_power: float = 0.7
    # A loop of many stations is dear to measure, and loops of two or three leave little to choose.
    usual_loop_size: float = 4.0
    loop_size_power: float = 1.2
    loop_size_factors: tuple[float, float] = (0.5, 1.8)
    # An ordinary hall has up to so many rings for each station. More give a loop so many shapes that walks of
    # the usual length end some 4% apart. A full search then does more by the excess to this power, within two
    # limits: it explores from more starts, and refines for longer.
    usual_rings: float = 1.8
    ring_power: float = 3.0
    most_for_rings: float = 4.0
    most_work_for_rings: float = 8e9

    walks: int = 8  # at effort 1. Walks end in different valleys, so several beat one long one
    least_walk_work: float = 2e6  # for each station. A shorter walk freezes before it has found a valley
    saving_rounds: int = 3  # with prices. A cheaper design is found one transfer at a time
    saving_walks: float = 1.5  # as a multiple of `walks`
    saving_length: float = 0.6  # of a walk. They start from a good design
    balancing_rounds: int = 2

    routing_share: float = 0.2  # of a full search's time, for careful routings, which reorder its best
    most_routings: int = 10
    light_routing_seconds: float = 2.0  # a light search routes carefully if that takes no longer

    unit_seconds: float = 2e-9  # of an ordinary machine, for progress and for dividing a round
    least_step_seconds: float = 0.1  # a step costs some 0.02 s to store and to start


@dataclass(frozen=True)
class SweepParams:
    """Which loop counts get which search."""

    few_counts: int = 4  # in a sweep of no more, every count may be the answer

    # The work of a count's scout and of its follow-up, as shares of a full search.
    scout_effort: float = 0.16
    follow_effort: float = 0.09
    aisle_effort: float = 0.55  # times those. Aisles leave a loop fewer shapes, so short walks come nearer
    # A large plant has so many counts that the light searches of each get at most this over stations ** 2.
    light_effort_of_large_plants: float = 1000.0
    least_effort: float = 0.002  # on top of that
    least_follow_effort: float = 0.02  # a borrowed design is routed anew, which less work would not repay
    glance: float = 0.08  # of a scout. That is enough to tell a count that is far out of reach

    # No search gains these multiples of the limit after a glance, a first walk, and all exploring walks.
    reach_of_glance: float = 1.7
    reach_of_walk: float = 1.25
    reach_of_exploring: float = 1.12
    # A count this near to the limit will probably work, so the one below it starts at once and not later.
    likely: float = 1.03
    most_contenders: int = 3  # counts that get a full search on suspicion, for alpha or for being near
    dearer: float = 1.15  # a count that costs this many times the cheapest is not followed up
    slope: float = 0.9  # the peak falls about as the loop count to this power

    # From this many loops, counts differ too little for searches from scratch to rank them. One design is
    # then improved in rounds, and moved towards the count at which it just works.
    many_loops: int = 24
    lead_gains: tuple[float, ...] = (1.18, 1.07)  # what the early rounds gain, as a rule
    # A round's effort for each count, and its counts on either side of the likeliest. The late rounds decide
    # the answer, and one long walk in a few has the luck to save a vehicle.
    early_leads: tuple[float, int] = (0.15, 1)
    late_leads: tuple[float, int] = (0.25, 2)
    lead_rounds: int = 8  # at most. A plant of hundreds of loops still saves vehicles after four
    lead_spacing: float = 0.01  # of the loop count, between the counts of a round
    near_effort: float = 0.08  # for the counts just above the answer, which a buyer compares it with
    lead_reach: tuple[float, float] = (0.9, 1.5)  # of the answer: the counts that start from that design


@dataclass(frozen=True)
class WalkParams:
    """The walks with transit."""

    exploring: Schedule = Schedule(0.35, 0.07, 2, 3)  # hot enough to forget its start
    refining: Schedule = Schedule(0.18, 0.04, 3, 4, focus=0.1)  # keeps most of its start
    polishing: Schedule = Schedule(0.11, 0.03, 3, 4, focus=0.1)  # stays in its valley, and finds the bottom
    # The rough estimate is too noisy to follow to a low temperature.
    rough_exploring: Schedule = Schedule(0.35, 0.1, 3, 4)
    rough_refining: Schedule = Schedule(0.2, 0.06, 4, 4)
    balancing: Schedule = Schedule(1.0, 0.2)
    shortening: Schedule = Schedule(0.18, 0.03, 2, 3)  # for a target, from a design that works
    saving: Schedule = Schedule(1.3, 0.12, 3, 5)  # a transfer is a large step of the energy

    most_rough_loops: int = 26  # with more, a change cuts few paths, and exact figures are the quicker
    steeper_loops: int = 18  # from here the norm must be steeper, to stay near the peak
    most_explored_loops: int = 40  # with more, a walk has too few moves a loop to recover from a hot start
    listed: int = 4  # designs that a walk puts forward besides its best
    rough_listed: int = 8  # more, as the estimate may have them in the wrong order
    listed_from: float = 0.3  # of a walk. Its designs before that are too hot to win

    first_passes: tuple[int, ...] = (1, 2, 2, 3)  # over all flows at the start, by steepness of prices
    pass_work: float = 150e3  # for each flow. Moves see only the ways nearby, so all are then offered again
    remembered: int = 1 << 15  # refused changes, which are not scored again
    slice_work: float = 40e6  # between two looks at the clock

    promise_power: int = 24  # a careful routing gains the more, the fewer loops are near the peak
    careful_gain: float = 1.08  # what it seldom gains more than, over a walk's routing
    roomy_peak: float = 0.96  # of the limit. With prices, a lower peak than this buys nothing
    # Walks for cost aim at these multiples of the limit in turn, and leave the excess to a careful routing.
    saving_caps: tuple[float, ...] = (1.0, 1.04)
    transfer_share: float = 0.08  # of the changes, where transfers have a price or are too long
    base_cost: float = 0.15  # of the cost at the start: the last few transfers are worth no more than others


@dataclass(frozen=True)
class ZoneParams:
    """The walks by the zone estimate, which also mend a start and give it a first shape."""

    work_scale: float = 3.2e6  # for each station and aim, up to `usual_stations`
    usual_stations: int = 50  # beyond, it grows with the root of the stations
    rounds: int = 6  # each ends by recombining the loops that were met
    most_walks: int = 5  # in a round. A new loop of many stations is dear, so a walk of such tries few
    first_look: float = 0.1  # of the work: enough to tell a count that is out of reach
    # A hot and a mild walk in turns, for the peak and for balance.
    peak: tuple[Schedule, Schedule] = (Schedule(0.9, 0.2, 2, 4, 0.3, 5), Schedule(0.4, 0.1, 2, 5, 0.2))
    balance: tuple[Schedule, Schedule] = (Schedule(2.0, 0.2), Schedule(1.0, 0.1))
    total: Schedule = Schedule(0.3, 0.02)
    total_share: float = 1 / 8  # of the work. The total only breaks ties
    means: tuple[float, ...] = (1.0, 1.08, 0.94)  # of the mean workload, since another may balance better

    mending: Schedule = Schedule(2.0, 0.2, 1, 2)  # hot, as a broken rule may need a distant design
    mending_work: float = 500e3  # for each station, in each try
    mending_tries: int = 6

    # Recombining solves a linear program and searches a tree, which must each stay under a second.
    region_stations: int = 100
    most_priced: int = 6000
    cut_rounds: int = 4
    most_searched: int = 2048
    cover_work: int = 200_000
    # The tree search starts with a small share of the gap to the design in hand, and widens.
    gap_shares: tuple[float, ...] = (1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)


@dataclass(frozen=True)
class Level:
    """The runs of a trial. A queue needs some hundred trips of each vehicle to show whether it is bounded."""

    replications: int
    trips_each: int  # of a vehicle, in one replication
    least_trips: int  # of all vehicles, so that a share on time is good to about a point


@dataclass(frozen=True)
class ProofParams:
    """The simulations for a target."""

    # A trial goes on to the next level for as long as its runs cannot tell.
    levels: tuple[Level, ...] = (
        Level(5, 200, 2_000),
        Level(10, 1_000, 6_000),
        Level(10, 4_000, 24_000),
        Level(20, 16_000, 100_000),
    )
    proving_level: int = 1  # the lowest that can show that a system meets the target
    # A fleet that is still in doubt here is within a per cent or so of falling behind, and has no reserve.
    last_reserve_level: int = 1
    most_trips: int = 1_000_000  # in one replication, which then takes 100 MB
    most_trips_in_lanes: int = 50_000
    least_lead_times: int = 20  # a replication lasts so many times the target's minutes

    widest_interval: float = 0.01  # either side of the share on time
    # Where the interval holds the target's share, a vehicle depends on the result, and it must be narrower.
    close_interval: float = 0.004
    clear_miss: float = 0.005  # a short run rules a system out if its interval ends so far below the share
    # The best of several short runs has had some luck, so its interval must clear the share by this.
    safe_margin: float = 0.002

    # A design with fewer detours is sought within these multiples of the least peak, and within the limit.
    direct_caps: tuple[float, ...] = (1.03, 1.06, 1.1, 1.3)
    direct_effort: float = 0.12  # of a full search, for each walk towards such a design
    other_designs: int = 2  # of the count's next best, which are tried as well
    hopeless_lateness: float = 4.0  # with this many times the late loads allowed, no other design is tried
    # How many counts below and above the answer are simulated too, for the reader to compare.
    neighbours: tuple[int, int] = (1, 2)

    first_fleet: float = 0.3  # of the way from the model's least size to its most: where nearest first ends
    # A factor on the model's largest fleet, and a number to add. More vehicles than that only stand around.
    largest_fleet: tuple[int, int] = (3, 20)
    jam_gain: float = 1.01  # where more vehicles carry no more than this multiple, the aisles are full

    # Of an ordinary machine, for progress and for dividing a trial.
    usual_seconds: float = 4.0  # of all trials of a job
    usual_seconds_on_aisles: float = 10.0
    trip_seconds: float = 0.7e-6
    trip_seconds_in_lanes: float = 30e-6
    least_step_seconds: float = 0.25  # a step also prepares the tracks, and its trial needs one more to judge


@dataclass(frozen=True)
class Params:
    budget: BudgetParams = BudgetParams()
    sweep: SweepParams = SweepParams()
    walks: WalkParams = WalkParams()
    zones: ZoneParams = ZoneParams()
    proof: ProofParams = ProofParams()

    # With transit, up to so many stations have at most a few hundred groupings, and all are tried.
    most_enumerated_stations: int = 7
    laying_effort: float = 0.1  # for the nodes and stands of loops whose stations are given

    # A count whose bound is under this share of the limit is feasible, unless a rule blocks it.
    easy_bound: float = 0.45
    room_halvings: int = 3  # each costs a scout. The room that the advice gives is good to an eighth


PARAMS = Params()
