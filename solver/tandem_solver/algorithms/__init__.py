"""The searches. Each takes a `Search` and returns an `Outcome`."""
