"""The reading of files: its options, and what it found."""
