"""The files that a design is handed on in: drawing, report, tables, DXF and LIF."""
