"""Names and declarations that every other layer shares. Quick to import: no pandas, no Arrow."""
