"""A few minutes of one replication, for a page to play."""
