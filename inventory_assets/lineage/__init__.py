"""Values that carry their lineage: traced tables, the ledger that records them, and the tree that shows them."""
