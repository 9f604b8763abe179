"""Shared by the benchmarks: time a call, and print it as a ratio to its peer."""

import time
from collections.abc import Callable


def best_of(repeats: int, work: Callable[[], object]) -> float:
    """The shortest wall time in seconds, which is the one least disturbed by other work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(work: str, seconds: float, peer: str, peer_seconds: float, at_most: float | None = None) -> None:
    """`at_most` is the target for our time as a multiple of the peer's."""
    ratio = seconds / peer_seconds
    line = f"{work}: {seconds:.3g} s | {peer}: {peer_seconds:.3g} s | ratio {ratio:.3g}"
    if at_most is not None:
        line += f" | target at most {at_most:.3g}: {'met' if ratio <= at_most else 'MISSED'}"
    print(line, flush=True)
