"""Paths over transfers, and the workloads that they cause."""
