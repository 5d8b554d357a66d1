"""The inner loops of the searches that go by the zone estimate."""
