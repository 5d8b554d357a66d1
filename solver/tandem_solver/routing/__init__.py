"""Routes every flow over the transfers of a design, on either floor."""
