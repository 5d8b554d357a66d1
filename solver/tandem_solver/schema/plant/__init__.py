"""A plant as it is given: its stations, flows and vehicle."""
