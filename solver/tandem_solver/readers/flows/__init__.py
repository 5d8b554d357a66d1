"""Reads flow lists, from-to charts and routings."""
