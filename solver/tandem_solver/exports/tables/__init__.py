"""A design as tables, for a workbook or for CSV. Figures are not rounded."""
