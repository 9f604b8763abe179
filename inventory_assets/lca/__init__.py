"""ECCO2: the life-cycle calculator for asphalt mixes."""

DOMAIN = "lca"
"""Its catalogue of translations."""
