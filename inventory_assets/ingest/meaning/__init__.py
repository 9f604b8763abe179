"""From a laid-out sheet to rows with their dimensions, numbers and units."""
