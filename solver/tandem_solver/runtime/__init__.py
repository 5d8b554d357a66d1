"""Time limits, cancelling, and the solver of linear programs."""
