"""Pollutants that are the same fraction of another for a whole category.

Their terms share that other's factor, so its mean over classes and modes is worked out once, and not for each metal.
"""

import pandas as pd

from inventory_assets.lineage.traced import Traced
from inventory_assets.methods.factors import PERIOD, Factors
from inventory_assets.model.names.units import FRACTION
from inventory_assets.model.wording.messages import message as _

_KEY = [*PERIOD, "pollutant", "root"]


def fractions_of_roots(factors: Factors, periods: pd.DataFrame) -> Traced:
    """For each year, category and pollutant: the `root` whose factor its term takes, and its fraction of that.

    A root's own fraction is all of it.
    """
    wanted = periods[PERIOD].merge(pd.DataFrame({"pollutant": factors.pollutants}, dtype="str"), "cross")
    differs = factors.can_differ_from_its_basis(wanted)
    served = factors.serving(wanted[~differs])
    is_share = (served.basis != "") & ~served.is_unabated
    adds_pah = (served.pollutant == "PAH") & (served.row < 0) & bool(factors.pah_parts)
    resolved = _whole(factors, pd.concat([wanted[differs], served.loc[~is_share & ~adds_pah, wanted.columns]]))
    pending = factors.values.look_up(served.loc[is_share, [*wanted.columns, "basis", "row"]])
    while len(pending):
        ready, pending = _one_step_from_the_root(factors, pending, resolved)
        resolved = resolved.and_rows(ready.by(*_KEY))
    if adds_pah.any():
        return resolved.and_rows(_sum_of_pah(factors, resolved, served.loc[adds_pah, wanted.columns]))
    return resolved


def _whole(factors: Factors, roots: pd.DataFrame) -> Traced:
    whole = roots.assign(root=roots.pollutant, value=1.0, unit=FRACTION, value_id=0, flags=0)
    return Traced(whole.astype({"flags": "int16"}), factors.ledger)


def _one_step_from_the_root(factors: Factors, pending: Traced, resolved: Traced) -> tuple[Traced, Traced]:
    """The fractions whose basis is not itself waiting, as fractions of its root; and the others."""
    waits = pending.has(pending.rows[[*PERIOD, "basis"]].rename(columns={"basis": "pollutant"}))
    if waits.all():
        raise factors.circular(pending.rows.row[0])
    upper = resolved.where(resolved.rows.pollutant != resolved.rows.root).renamed(pollutant="basis")
    ready = pending.where(~waits)
    is_direct = ~upper.has(ready.rows)
    chained = ready.where(~is_direct).times(upper, label=_("{pollutant} as a fraction of {root}"))
    return ready.where(is_direct).with_key(root=lambda rows: rows.basis).and_rows(chained), pending.where(waits)


def _sum_of_pah(factors: Factors, fractions: Traced, wanted: pd.DataFrame) -> Traced:
    """PAH is a fraction too where all its parts are fractions of one other pollutant."""
    parts = fractions.where(pollutant=factors.pah_parts).look_up_all(wanted[PERIOD])
    has_one_root = parts.rows.groupby(PERIOD).root.transform("nunique") == 1
    parts = parts.where(has_one_root & ~parts.rows.root.isin([*factors.pah_parts, "PAH"]))
    summed = parts.sum([*PERIOD, "root"], _("PAH as a fraction of {root}")).with_key(pollutant="PAH").by(*_KEY)
    return summed.and_rows(_whole(factors, wanted[~summed.has(wanted)]))
