"""The graph of aisles, its checks, and how stations are joined to it."""
