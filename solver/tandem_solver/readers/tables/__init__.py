"""Finds the tables in a sheet, and reads those of stations and settings."""
