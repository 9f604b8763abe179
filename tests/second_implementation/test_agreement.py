"""The package against the second implementation, on random projects.

For many more seeds than run here: `python -m tests.second_implementation.test_agreement FIRST LAST [a|b|c]`.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import pytest

from inventory_assets.orchestration.garbage import few_collections
from tests.second_implementation import reference, trials
from tests.second_implementation.generator import describe
from tests.second_implementation.rules import Refused

TRIALS = {"a": trials.agreement, "b": trials.use, "c": trials.rebuild}


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 18, 103, 149])
def test_every_figure_agrees_or_both_refuse(seed, tmp_path):
    trials.agreement(seed, tmp_path)


def test_most_projects_build_and_some_are_refused():
    refused = 0
    for seed in range(24):
        try:
            reference.emissions(describe(seed))
        except Refused:
            refused += 1
    assert 2 <= refused <= 7


@pytest.mark.slow
def test_a_row_moves_a_result_if_and_only_if_it_is_used(tmp_path):
    assert trials.use(258, tmp_path, most=3) == trials.AGREED


@pytest.mark.slow
def test_a_rebuild_equals_a_build_from_nothing(tmp_path):
    assert trials.rebuild(258, tmp_path) == trials.AGREED


def main(first, last, letters="a"):
    """Run the seeds from `first` to `last`, both included, and count the outcomes."""
    seeds, failed = range(int(first), int(last) + 1), False
    for letter in letters:
        outcomes, start = Counter(), time.perf_counter()
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder, few_collections():
                try:
                    outcomes[TRIALS[letter](seed, Path(folder))] += 1
                except Exception as error:  # One crash must not end a run of thousands.
                    outcome = (
                        "disagreed" if isinstance(error, trials.Disagreement) else f"crashed: {type(error).__name__}"
                    )
                    outcomes[outcome] += 1
                    failed = True
                    print(f"seed {seed} {outcome}: {error}", flush=True)
        print(f"{TRIALS[letter].__name__}: {(time.perf_counter() - start) / len(seeds):.2f} s a seed")
        for outcome, count in outcomes.most_common():
            print(f"{count:6}  {outcome}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
