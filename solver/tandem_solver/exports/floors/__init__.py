"""Where a design's vehicles drive, on each kind of floor. All else in the exports is shared."""
