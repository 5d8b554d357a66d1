"""From a design to a scenario: its figures, its violations and its bound."""
