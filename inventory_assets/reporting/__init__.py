"""Deliverables made from a warehouse: the Annex workbooks, the grid, the report, the method sheets and CSV."""
