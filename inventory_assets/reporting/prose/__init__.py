"""What the report and the method sheets both say of the results, and how they word it."""
