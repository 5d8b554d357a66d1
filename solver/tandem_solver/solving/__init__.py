"""The entry points: a sweep, one scenario of it, and the evaluation of a given design."""
