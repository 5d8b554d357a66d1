"""The rings of the open floor."""
