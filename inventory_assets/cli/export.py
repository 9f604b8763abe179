"""`inventory export`: the deliverables."""

import click


@click.group()
def export() -> None:
    """Write a deliverable from the warehouse or an edition."""
