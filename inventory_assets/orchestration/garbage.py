"""Less garbage collection during a command."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

atexit.register(gc.freeze)  # Spares the last collection, which frees nothing that the system will not.


@contextmanager
def few_collections() -> Iterator[None]:
    """pandas and Dagster leave cyclic garbage, and each full collection would scan every module again."""
    thresholds = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        gc.unfreeze()
