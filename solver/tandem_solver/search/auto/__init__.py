"""Tandem's own search."""
