"""Open-RMF buildings and navigation graphs."""
