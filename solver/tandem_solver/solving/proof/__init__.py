"""A job's target: which simulations it needs, the steps that run them, and what they prove."""
