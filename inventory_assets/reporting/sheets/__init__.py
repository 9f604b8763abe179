"""The method sheets: a Word document for each sector, in the outline of the ministry's own."""
