"""Loops as parts of a graph of aisles, joined by stands."""
