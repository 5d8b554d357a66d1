"""The routes. They only receive and send; whatever takes time is an operation."""
