"""Loops as polygons on an empty floor, joined by conveyors."""
