"""Which load a free vehicle takes next."""
