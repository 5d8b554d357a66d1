"""The proven optimum of a small plant, by the zone estimate."""
