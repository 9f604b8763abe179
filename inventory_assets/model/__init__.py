"""Names and declarations that every layer shares. Only `frames` and `ledger` import pandas."""
