"""The service's state: its tables, every change of a job, and how a scenario is put on the queue."""
