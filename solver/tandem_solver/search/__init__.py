"""The algorithms. Each takes a `Search` and returns an `Outcome`."""
