"""Spain's road paving, asphalt and road wear emission inventory.

The public surface is the `inventory` command, `inventory_assets.definitions.defs` and the warehouse.
Every other Python name is private.
"""

__version__ = "1.2.0"
