"""Deliverables made from a warehouse: the Annex I workbook, the grid and the report."""
