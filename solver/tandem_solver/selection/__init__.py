"""From scenarios to a result: the choice among them, and its summary."""
