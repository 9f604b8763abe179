"""From the rows of all files to one clean table, with vintages, corrections and checks."""
