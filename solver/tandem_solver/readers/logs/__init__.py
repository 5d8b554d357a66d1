"""Logs of moves and lists of orders, in which a row is a load and not a rate."""
