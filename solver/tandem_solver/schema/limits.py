"""How large an input may be."""

MIN_STATIONS = 3
MAX_STATIONS = 2_000
MAX_EXACT_STATIONS = 20
MAX_FLOWS = 500_000  # flows and routing steps together, of all periods
MAX_PERIODS = 48
MAX_NODES = 100_000
MAX_EDGES = 100_000
MAX_PRICE = 1e12
MAX_TEXT = 200
MAX_COORDINATE = 1e9
MAX_RATE = 1e9
MAX_EFFORT = 100
MAX_SECONDS = 7 * 24 * 3600
MAX_PROBLEMS = 50  # listed in one error
