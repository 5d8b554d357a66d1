"""Loops as parts of a graph of aisles, and moves on it."""
