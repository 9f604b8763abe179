"""The `inventory` command. Commands import what they need when they run, so that it starts quickly."""

from typing import Any

import click

from inventory_assets import __version__
from inventory_assets.cli import audit, build, diff, export, gaps, inputs, lca, review, upgrade, validate, what_if
from inventory_assets.cli.common import project_option
from inventory_assets.cli.encoding import print_look_alikes
from inventory_assets.model.errors import InventoryError, WrongCallError
from inventory_assets.orchestration.garbage import few_collections


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # In the order of the year's work.

    def main(self, *args: Any, **kwargs: Any) -> Any:
        print_look_alikes()
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with few_collections():
                return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (InventoryError, OSError) as error:
            failure = _WrongCall if isinstance(error, WrongCallError) else click.ClickException
            raise failure(str(error)) from None


class _WrongCall(click.ClickException):
    exit_code = 2


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
@project_option
def main() -> None:
    """Spain's emissions from road paving, asphalt roofing, asphalt plants and road wear."""


for _command in (
    *(inputs.init, upgrade.upgrade, inputs.check),
    *(build.build, build.status, review.review, review.accept, validate.validate, gaps.gaps, what_if.what_if, build.ui),
    *(audit.explain, audit.freeze, audit.verify, audit.editions, diff.diff, export.export, lca.lca),
):
    main.add_command(_command)
