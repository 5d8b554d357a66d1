"""Reads a plant from tables, workbooks, layouts and JSON."""
