"""How long a drive takes and where the vehicle is meanwhile. Dispatching asks this through `Ways`."""
