"""What differs between the open floor and aisles, behind one protocol."""
