"""Every data set, table and check, declared once."""
