"""Results as warehouse rows, JSON, CSV, text for a terminal and a report."""
