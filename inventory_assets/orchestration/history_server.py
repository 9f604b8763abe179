"""A PostgreSQL server for Dagster's history. Its driver finds the password in `PGPASSWORD` or `~/.pgpass`."""

from importlib.util import find_spec

import sqlalchemy
from sqlalchemy.exc import DBAPIError

from inventory_assets.model.configuration.settings import SETTINGS_FILE
from inventory_assets.model.errors import StorageError
from inventory_assets.model.wording.text import decode

_PATIENCE_SECONDS = 10


def url_of(server: str) -> str:
    """SQLAlchemy's default driver is not the one that Dagster installs."""
    return f"postgresql+psycopg2://{server.partition('://')[2]}"


def require_answer(server: str) -> None:
    """Dagster itself would try six times, and print each failure."""
    if find_spec("dagster_postgres") is None:
        fix = 'Run `pip install ".[postgres]"` in the checkout.'
        raise StorageError(f"`history_server` in {SETTINGS_FILE} needs the `postgres` extra. {fix}")
    arguments = {"connect_timeout": _PATIENCE_SECONDS}
    try:
        sqlalchemy.create_engine(
            url_of(server), poolclass=sqlalchemy.NullPool, connect_args=arguments
        ).connect().close()
    except (DBAPIError, UnicodeDecodeError) as error:
        # Before a login the server answers in its own encoding, where the driver expects UTF-8.
        cause = decode(error.object)[0] if isinstance(error, UnicodeDecodeError) else str(error.orig)
        raise StorageError(
            f"Dagster's history server, {server}, cannot be used: {cause.splitlines()[0]}. "
            "Check that it is running, and the password in PGPASSWORD or ~/.pgpass; or remove `history_server` "
            f"from {SETTINGS_FILE} to keep the history in the project. The warehouse is as it was."
        ) from None
