"""A target, its proof and the verdict on a shared fleet, as every export and the terminal show them."""
