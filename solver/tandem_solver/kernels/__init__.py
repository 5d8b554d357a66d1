"""The hot path, compiled with numba. These modules import only each other."""
