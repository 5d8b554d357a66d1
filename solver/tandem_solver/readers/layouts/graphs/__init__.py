"""Lists of nodes and edges."""
