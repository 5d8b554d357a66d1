"""An instance and its options, checked and prepared for solving."""
