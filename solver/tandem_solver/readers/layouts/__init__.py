"""Reads layout files, one module for each format."""
