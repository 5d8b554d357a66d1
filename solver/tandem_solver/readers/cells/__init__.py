"""What one cell says: a number, a unit, a header or a station."""
