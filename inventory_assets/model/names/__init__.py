"""The names that identify a value: provinces, pollutants, categories, units and quality labels."""
