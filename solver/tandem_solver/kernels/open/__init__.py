"""The geometry of the open floor, and moves on it."""
