"""What stays the same in every replication: tracks, the sites on them, and each load's trips."""
