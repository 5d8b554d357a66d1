"""Work that grows with the input. It runs in child processes, so that polls never wait for it."""
