"""A discrete-event simulation of a design. It shares no formula with the workload model, so it checks it."""
