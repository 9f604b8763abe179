"""What Dagster's `dg` commands load: the definitions of the project in this folder."""

from inventory_assets.definitions import defs

__all__ = ["defs"]
