"""Where each vehicle's time goes, in the words that the report, the tables and the command share."""

from tandem_solver.schema.job.result import Network

TITLE = "Where each vehicle's time goes"
# By the keys of a loop's `time`.
NAMES = {
    "handling": "Handling",
    "loaded_driving": "Loaded driving",
    "empty_driving": "Empty driving",
    "starts_and_turns": "Starts and turns",
}
_SUM = "Handling and the two kinds of driving add up to the workload with transit."
_STARTS = "The driving includes starts and turns: the time lost to speeding up, braking and turning."


def shares(network: Network | None) -> dict[str, dict[str, float]]:
    """By loop and key, and empty for an older result. Starts and turns are left out where none count."""
    times = {loop.id: loop.time for loop in network.loops if loop.time} if network else {}
    left_out = None if any(time.starts_and_turns for time in times.values()) else {"starts_and_turns"}
    return {loop: time.model_dump(exclude=left_out) for loop, time in times.items()}


def note(shown: dict[str, dict[str, float]]) -> str:
    return f"{_SUM} {_STARTS}" if any("starts_and_turns" in row for row in shown.values()) else _SUM
