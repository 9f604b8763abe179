"""`inventory lca`: the life-cycle calculator."""

import click


@click.group()
def lca() -> None:
    """Compare the life-cycle impacts of asphalt mixes (ECCO2)."""
