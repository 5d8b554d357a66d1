"""Aisles that Tandem draws for a plant that has none."""
