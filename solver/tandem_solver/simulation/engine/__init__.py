"""The compiled event loop, and the vehicles that it moves. Loops and shared fleets share all of it."""
