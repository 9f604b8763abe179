"""The HTML report: one file for a reader who will never open the warehouse."""
