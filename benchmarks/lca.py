"""One life-cycle evaluation, beside the usual way to weigh an inventory: a pandas join and sum.

The peer is handed the finished inventory and ready-converted factors, so it does less of the work.
Run as `python -m benchmarks.lca`.
"""

import json
import math
from collections.abc import Callable

import pandas as pd

from benchmarks.timing import best_of, report
from inventory_assets.lca.calculation.calculator import Result, evaluate
from inventory_assets.lca.calculation.sensitivity import rank_inputs
from inventory_assets.lca.inputs.folder import Folder
from inventory_assets.lca.inputs.forms import DEFAULTS
from inventory_assets.lca.inputs.scenario import Scenario
from inventory_assets.lca.page.data import outcomes
from inventory_assets.model.language import ENGLISH
from inventory_assets.model.project import Project

TARGET_MS = 3
FOUR_MIXES = {
    "job": {"quantity": 1, "quantity_unit": "t"},
    "alternatives": [
        {"materials.balance": "aggregate"},
        {"materials.rap.share_pct": 30, "materials.rap.nature": "crushed_rap"},
        {"plant.temperature_c.mix": 130, "laying.thickness_mm": 40},
        {"plant.temperature_c.mix": 95, "plant.burner_fuel": "natural_gas", "plant.direct_to_mixer": "rap"},
    ],
}


def pandas_peer(result: Result) -> Callable[[], pd.Series]:
    key = ["category", "flow", "indicator"]
    terms = pd.DataFrame(
        [
            (category, term.flow, term.indicator, term.amount, term.factor.value * term.weight)
            for category, impact in result.impacts.items()
            for term in impact.terms
            if term.factor and term.weight
        ],
        columns=[*key, "amount", "factor"],
    )
    inventory, factors = terms[[*key, "amount"]], terms[[*key, "factor"]].drop_duplicates()

    def weigh() -> pd.Series:
        joined = inventory.merge(factors, on=key)
        return (joined["amount"] * joined["factor"]).groupby(joined["category"]).sum()

    return weigh


def main() -> None:
    background = Folder.at(Project.bundled().data_raw / "lca").background()

    def evaluation() -> dict[str, float | None]:
        impacts = evaluate(Scenario().updated(DEFAULTS), background).impacts
        return {category: impact.known for category, impact in impacts.items()}

    peer, ours = pandas_peer(evaluate(Scenario(), background)), evaluation()
    if not all(math.isclose(total, ours[category] or 0) for category, total in peer().items()):
        raise SystemExit("The peer's totals differ, so the times cannot be compared.")
    seconds = best_of(300, evaluation)
    report("Validate and evaluate one scenario", seconds, "pandas join and sum", best_of(100, peer), at_most=1)
    verdict = "met" if seconds * 1000 <= TARGET_MS else "MISSED"
    print(f"One evaluation: {seconds * 1000:.2f} ms | target at most {TARGET_MS} ms: {verdict}")
    answer = best_of(30, lambda: json.dumps(outcomes(FOUR_MIXES, background, ENGLISH)))
    print(f"The page's answer for four alternatives: {answer * 1000:.1f} ms")
    ranking = best_of(10, lambda: rank_inputs(DEFAULTS, "climate", background))
    print(f"Ranking every input: {ranking * 1000:.1f} ms")


if __name__ == "__main__":
    main()
