"""What became of every input row: worked out from the lineage of the results, and told to the user."""
