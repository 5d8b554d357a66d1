"""Simulated annealing, and the scores that it goes by."""
