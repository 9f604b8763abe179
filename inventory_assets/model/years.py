"""Sets of years, and of row numbers."""

import re
from collections.abc import Iterable

from inventory_assets.model.errors import WrongCallError


def nearest(years: Iterable[int], year: int) -> int:
    """The earlier one, of two that are equally near."""
    return min(years, key=lambda other: (abs(other - year), other))


def bracket(years: Iterable[int], year: int) -> list[int]:
    """The year itself if it is among `years`; otherwise the nearest one on each side."""
    years = list(years)
    if len(years) == 1 or year in years:
        return [year] if year in years else years
    sides = max((y for y in years if y <= year), default=0), min((y for y in years if y >= year), default=0)
    return sorted(set(sides) - {0})


def ranges(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """Runs of consecutive numbers, as first and last."""
    runs: list[tuple[int, int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1] = (runs[-1][0], number)
        else:
            runs.append((number, number))
    return runs


def spans(numbers: Iterable[int]) -> str:
    """Years or rows for reading: `1990-1992, 2020`."""
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in ranges(numbers))


def numbers_in(text: str) -> list[int]:
    """The inverse of `spans`."""
    ends = (part.split("-") for part in text.split(", ") if part)
    return [number for both in ends for number in range(int(both[0]), int(both[-1]) + 1)]


def parse_years(text: str, series: range) -> list[int]:
    """The years of a `--years` option: `2020`, `2015-2020`, `1990,2020` or `all`."""
    if text.strip().lower() == "all":
        return list(series)
    years: set[int] = set()
    for part in text.split(","):
        ends = re.fullmatch(r"\s*(\d{4})\s*(?:[-–]\s*(\d{4})\s*)?", part)
        if not ends or not series[0] <= int(ends[1]) <= int(ends[2] or ends[1]) <= series[-1]:
            raise WrongCallError(f"{text!r} is not a year or a range within {spans(series)}, nor `all`.")
        years.update(range(int(ends[1]), int(ends[2] or ends[1]) + 1))
    return sorted(years)
