"""Questions about stored results: explanations, recalculations, uncertainty, agreement with the sheets."""
