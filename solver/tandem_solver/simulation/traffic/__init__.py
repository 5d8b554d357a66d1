"""A shared fleet whose vehicles really block each other in the lanes of the aisles."""
