"""What a drive and a handling take. All figures but the simulation's come from here. It loads no numba."""
