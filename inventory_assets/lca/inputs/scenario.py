"""A scenario: what differs from the default case, as read from and written to TOML."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import tomlkit

from inventory_assets.lca.inputs.flows import FactorError
from inventory_assets.lca.inputs.forms import DEFAULTS, FIELDS, Inputs
from inventory_assets.lca.inputs.forms.field import one_line
from inventory_assets.lca.inputs.forms.materials import BALANCE
from inventory_assets.lca.inputs.supplier import SupplierFigure, read_figure
from inventory_assets.model.configuration.toml_file import parse_toml
from inventory_assets.model.errors import InputError, InventoryError, Problem
from inventory_assets.model.wording.messages import message as _

FORMAT_VERSION = 1
_TEXT_KEYS = ("name", "description")

Parsed = TypeVar("Parsed")


class Remark(NamedTuple):
    """An error or a warning about the input named `key`."""

    key: str
    text: str

    def __str__(self) -> str:
        return f"`{self.key}`: {self.text}"


class ScenarioError(InventoryError):
    """Inputs that cannot be calculated, each with its key, so that the page can point at them."""

    def __init__(self, *remarks: Remark, file: str = "") -> None:
        self.remarks, self.file = remarks, file
        super().__init__("\n".join(f"{file}: {remark}" if file else str(remark) for remark in remarks))

    def in_file(self, file: str) -> "ScenarioError":
        return ScenarioError(*self.remarks, file=file)


@dataclass(frozen=True)
class Scenario:
    inputs: Inputs = field(default_factory=lambda: DEFAULTS)
    name: str = ""
    description: str = ""
    factors: tuple[SupplierFigure, ...] = ()
    stated: frozenset[str] = field(default=frozenset(), compare=False)
    """The inputs that it sets itself, even if to the value that they would have anyway."""

    @property
    def changes(self) -> dict[str, Any]:
        return {key: value for key, value in self.inputs.items() if value != DEFAULTS[key]}

    def updated(self, document: Mapping[str, Any]) -> "Scenario":
        """This scenario with `document` on top: nested like a scenario file, or with dotted keys."""
        check_version(document.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
        values: dict[str, Any] = {}
        faults = []
        for key, given in _flattened(document):
            try:
                if key in values:
                    raise ValueError(_("is given twice. Keep one."))
                if key != "format_version":
                    values[key] = _parse(key, given)
            except ValueError as error:
                faults.append(Remark(key, error.args[0]))
            except ScenarioError as error:
                faults += error.remarks
        if faults:
            raise ScenarioError(*faults)
        name, description = values.pop("name", self.name), values.pop("description", self.description)
        factors = values.pop("factors", self.factors)
        return Scenario({**self.inputs, **values}, name, description, factors, self.stated.union(values))

    @property
    def texts(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in _TEXT_KEYS if getattr(self, key)}

    def to_values(self) -> dict[str, Any]:
        """What `updated` needs to make this scenario from the default case, with dotted keys."""
        values = self.texts
        # The page's default balance is not a file's, so the choice is kept even when it is `none`.
        if BALANCE.key in self.stated:
            values[BALANCE.key] = self.inputs[BALANCE.key]
        values |= self.changes
        return values | ({"factors": [figure.as_row() for figure in self.factors]} if self.factors else {})

    def to_toml(self) -> str:
        return tomlkit.dumps({"format_version": FORMAT_VERSION} | nested(self.to_values()))


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """Dotted keys as the tables of a TOML file."""
    document: dict[str, Any] = {}
    for key, value in values.items():
        *sections, last = key.split(".")
        table = document
        for section in sections:
            table = table.setdefault(section, {})
        whole = isinstance(value, float) and value.is_integer()
        # TOML has no null, and an empty text reads back as one.
        table[last] = int(value) if whole else "" if value is None else value
    return document


def parse_file(content: bytes, file: str, interpret: Callable[[dict[str, Any]], Parsed]) -> Parsed:
    """`file` is how messages call it."""
    try:
        if document := parse_toml(content, file):
            return interpret(document)
    except ScenarioError as error:
        raise error.in_file(file) from None
    except (RecursionError, ValueError):
        raise InputError(Problem(file, "nests too deeply or holds an endless number", "Check it.")) from None
    # A file cut short, or one whose lines all became a comment, must not pass for the default case.
    raise InputError(Problem(file, "is empty", "For the default case, write `format_version = 1` in it."))


def read_file(path: Path, file: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(Problem(file, f"cannot be read: {error.strerror}")) from None


def check_version(version: Any, newest: int) -> int:
    for known in range(1, newest + 1):
        if str(version) in (f"{known}", f"{known}.0"):
            return known
    given = f"{version!r:.40}"
    if type(version) is int and version > newest:
        text = _(
            "%(given)s is newer than this release reads (%(newest)s). Upgrade inventory-assets.",
            given=given,
            newest=newest,
        )
    else:
        text = _("%(given)s is not a format version. Write %(newest)s.", given=given, newest=newest)
    raise ScenarioError(Remark("format_version", text))


def _flattened(table: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping) and key not in FIELDS and key not in (*_TEXT_KEYS, "factors"):
            yield from _flattened(value, f"{key}.")
        else:
            yield key, value


def _parse(key: str, given: Any) -> Any:
    if key in FIELDS:
        return FIELDS[key].parse(given)
    if key in _TEXT_KEYS:
        return one_line(given)
    if key == "factors":
        return supplier_figures(given, key)
    raise ValueError(_("is not a known key. %(fix)s", fix=_nearest_key(key)))


def supplier_figures(given: Any, key: str) -> tuple[SupplierFigure, ...]:
    if not isinstance(given, list) or not all(isinstance(row, Mapping) for row in given):
        raise ScenarioError(Remark(key, _("is not a list of tables. Start each with [[%(key)s]].", key=key)))
    figures: list[SupplierFigure] = []
    faults = []
    for number, row in enumerate(given, 1):
        try:
            figures.append(read_figure(row, f"{key}.{number}", figures))
        except FactorError as error:
            text = _("%(cause)s. %(fix)s", cause=error.cause, fix=error.fix) if error.fix else error.cause
            faults.append(Remark(f"{key}.{number}.{error.column}", text))
    if faults:
        raise ScenarioError(*faults)
    return tuple(figures)


def _nearest_key(key: str) -> str:
    if inside := [known for known in FIELDS if known.startswith(f"{key}.")]:
        return _("It is a section, with keys such as %(key)s.", key=inside[0])
    last = key.rpartition(".")[2]
    if last in (*_TEXT_KEYS, "format_version"):
        return _("Move %(key)s above the first [section].", key=last)
    misplaced = [known for known in FIELDS if known.endswith(f".{last}")]
    near = get_close_matches(key.lower(), misplaced, 1, 0) or get_close_matches(key.lower(), FIELDS, 1, 0.6)
    return _("Did you mean %(name)s?", name=near[0]) if near else _("Check its spelling and its [section].")
