"""VDMA's Layout Interchange Format."""
