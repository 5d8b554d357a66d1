"""From the replications' records to figures, verdicts and words."""
