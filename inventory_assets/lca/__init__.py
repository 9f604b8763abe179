"""ECCO2: the life-cycle calculator for asphalt mixes."""
