"""An explanation as text for reading."""

from collections.abc import Iterator

from inventory_assets.audit.explain import adding_something
from inventory_assets.lineage.tree import Node, TermTree, amount, label_of, labels, nodes_of
from inventory_assets.model.names.quality import LABELS, REPORTED
from inventory_assets.model.wording.text import figure, first_few
from inventory_assets.model.wording.words import in_words

_REMARKS_LISTED = 8
_METHOD = {"tier": "Tier", "crf": "CRF code", "omitted": "Left out by its sheet"}


def render(explanation: Node, everything: bool = False) -> str:
    return "\n".join(_Renderer(explanation, everything).lines())


def _place(one: Node) -> str:
    if cell := one.get("cell"):
        return f"the cell around {cell['latitude']} N, {abs(cell['longitude'])} {'W' if cell['longitude'] < 0 else 'E'}"
    return one["province"] or one["region"] or "Spain"


class _Renderer:
    def __init__(self, explanation: Node, everything: bool) -> None:
        self._figure, self._everything = explanation, everything
        self._files: dict[tuple[str, str], Node] = {}
        for node in nodes_of(explanation):
            for cited in filter(None, (node if "file" in node else None, node.get("correction"))):
                self._files.setdefault((cited["file"], cited["sha256"]), cited.get("citation", {}))

    def lines(self) -> Iterator[str]:
        one = self._figure
        nfr = f"NFR {one['nfr']}{', part' * one['part_of_nfr']}"
        result = one["notation_key"] or amount(one["emission_t"], "t")
        title = f"{one['name']} ({nfr}), {one['pollutant']}, {one['year']}, {_place(one)}"
        yield f"{title}: {result}{labels(one)}"
        yield from filter(None, (one["note"], self._uncertainty()))
        yield from (f"  {note}" for note in [one["uncertainty_note"]] if note)
        yield from (f"  {fill['note']}" for fill in one["fills"])
        if one["terms"]:
            yield ""
            tree = TermTree(one["terms"], self._everything)
            yield from tree.lines(result)
            if tree.shortened:
                yield "Shortened. --all shows everything."
        yield from self._remarks()
        if about := [f"{name}: {one[key]}" for key, name in _METHOD.items() if one[key]]:
            yield "\nMethod"
            yield from (f"  {line}" for line in about)
        if self._files:
            yield "\nFiles, under data_raw/"
        for (name, sha256), citation in self._files.items():
            yield f"  {name}\n    SHA-256 {sha256}"
            if cited := ". ".join(filter(None, map(citation.get, ("publisher", "title", "date")))):
                yield f"    {cited}."
            yield from (f"    {caveats}" for caveats in [citation.get("caveats")] if caveats)
        yield "\nMade by"
        for run in one["runs"]:
            yield "  {asset}: Dagster run {run_id}, code version {code_version}, {built_at}".format_map(run)

    def _uncertainty(self) -> str:
        one, interval = self._figure, self._figure["uncertainty"]
        if one["emission_t"] is None:
            return ""
        if one["national_uncertainty_pct"] is None:
            if any(fill["error_pct"] is None for fill in one["fills"]):
                return "The uncertainty is not known, because the error of the fill is not."
            return "The uncertainty is not known, because factors/ gives none for this figure."
        if interval is None:
            national = f"±{one['national_uncertainty_pct']:.2f} %"
            part = "a cell" if "cell" in one else "the provincial split"
            return f"Uncertainty (95 %): {national} for the national figure; unknown for {part}."
        ends = f"{figure(interval['low_t'], 4)} to {figure(interval['high_t'], 4)} t"
        part = f", for the {interval['covered_share']:.0%} that has one" if interval["covered_share"] < 1 else ""
        fill = f" Filling alone gives ±{interval['fill_pct']:.2f} %." if interval["fill_pct"] else ""
        percent = f"±{interval['approach1_pct']:.2f} %"
        return f"Uncertainty (95 %): {percent} by Approach 1; {ends} by Monte Carlo{part}.{fill}"

    def _remarks(self) -> Iterator[str]:
        """Why the figure has its labels, whether or not the branch that says so is shown."""
        remarks = [
            f"{in_words(label)}: {LABELS[label]}" for label in self._figure["quality"].split("+") if label in LABELS
        ]
        noted: dict[str, dict[str, None]] = {}
        nodes = nodes_of({"terms": adding_something(self._figure["terms"])})
        for node in (one for one in nodes if one["note"] and one["quality"] != REPORTED):
            noted.setdefault(node["note"], {})[label_of(node)] = None
        if self._everything:
            remarks += [f"{label}: {note}" for note, named in noted.items() for label in named]
        else:
            remarks += [f"{first_few(list(named), 2)}: {note}" for note, named in noted.items()][:_REMARKS_LISTED]
        if remarks:
            yield "\nRemarks"
            yield from (f"  {remark}" for remark in remarks)
