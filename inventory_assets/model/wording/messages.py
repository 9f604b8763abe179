"""A message is a template and its values. It reads as English text, and `Language` can say it again in Spanish.

A template has `%(name)s` for each value; any other `%` is plain text. Plain text among the values is a user's own or a
name, and is never translated. `packed` gives the JSON in which a message is stored.
"""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from inventory_assets.model.wording.words import in_words

PLACEHOLDER = re.compile(r"%%|%\((\w+)\)s")
COLUMN = re.compile(r"\{(\w+)\}")
"""In the label or note of a calculation, it stands for each row's own value."""
_COLUMNS_OF_PHRASES = {"source", "category", "pollutant", "root", "series", "surrogate", "group", "what"}
_COLUMNS_OF_PHRASES |= {"fuel", "technology"}


class Figure(NamedTuple):
    """A number in a message, with its format specification."""

    value: float
    spec: str = ",.6g"


class Message(str):
    template: str
    values: Mapping[str, Any]


class Phrase(str):
    """A word of the vocabulary, or text from a data file. It is translated if the catalogue has all of it.

    An identifier stays equal to itself, and is shown in words.
    """


class Joined(str):
    parts: Sequence[Any]
    separator: str


class OfRow(str):
    """A message with a row's `cells` in place of each `{column}`."""

    message: str
    cells: Mapping[str, Any]


def message(template: str, /, **values: Any) -> str:
    """Marks text for translation; import it as `_`."""
    made = Message(filled(template, values, english))
    made.template, made.values = template, values
    return made


def joined(parts: Iterable[Any], separator: str = ", ") -> Joined:
    """Without the blank parts."""
    kept = [one for part in parts for one in parts_of(part, separator)]
    made = Joined(separator.join(map(english, kept)))
    made.parts, made.separator = kept, separator
    return made


def parts_of(text: Any, separator: str) -> Sequence[Any]:
    return text.parts if isinstance(text, Joined) and text.separator == separator else [text] * (text != "")


def sentences(*parts: str) -> Joined:
    """Each of them ends with its own full stop."""
    return joined(parts, " ")


def phrases(words: Iterable[str], separator: str = ", ") -> Joined:
    return joined(map(Phrase, words), separator)


def english(value: Any) -> str:
    if isinstance(value, Figure):
        return format(*value)
    if isinstance(value, Phrase):
        return in_words(value)
    return format(*Figure(value)) if isinstance(value, float) else str(value)


def filled(template: str, values: Mapping[str, Any], show: Callable[[Any], str]) -> str:
    return PLACEHOLDER.sub(lambda found: show(values[found[1]]) if found[1] else "%", template)


def with_cells(text: str, cells: Mapping[str, Any], show: Callable[[Any], str]) -> str:
    return _without_blanks(COLUMN.sub(lambda found: show(_cell(found[1], cells[found[1]])), text))


def _cell(column: str, cell: Any) -> Any:
    return Phrase(cell) if column in _COLUMNS_OF_PHRASES else cell


def _without_blanks(text: str) -> str:
    return " ".join(text.replace(", ,", ",").split()).strip(", ")


def of_rows(text: str, columns: Mapping[str, Sequence[Any]]) -> tuple[list[str], list[str]]:
    """For each row, the English and the packed message. It is `OfRow` for thousands of rows at once."""
    if not columns:
        return [_without_blanks(text)], [packed(text)]
    # A row that found no partner has no text either.
    columns = {name: ["" if cell != cell else cell for cell in cells] for name, cells in columns.items()}
    positions = {name: f"{{{at}}}" for at, name in enumerate(columns)}
    template = COLUMN.sub(lambda found: positions[found[1]], text)
    cells = ",".join(f'"{name}":{at}' for name, at in positions.items())
    stored = '{{"message":' + packed(text).replace("{", "{{").replace("}", "}}") + ',"row":{{' + cells + " }}}}"
    shown = (map(in_words if name in _COLUMNS_OF_PHRASES else english, one) for name, one in columns.items())
    return (
        list(map(_without_blanks, map(template.format, *shown))),
        list(map(stored.format, *(map(_cell_as_json, one) for one in columns.values()))),
    )


@lru_cache(maxsize=4096, typed=True)
def _cell_as_json(cell: Any) -> str:
    return json.dumps(cell, ensure_ascii=False)


def packed(text: str) -> str:
    """Empty for an empty text."""
    return json.dumps(as_data(text), ensure_ascii=False, separators=(",", ":")) if text else ""


@lru_cache(maxsize=4096)
def unpacked(stored: str) -> Any:
    return from_data(json.loads(stored)) if stored else ""


def as_stored(row: Mapping[str, Any], column: str) -> str:
    """A table's text as its message. Results of an earlier release have only the English."""
    return unpacked(row.get(f"{column}_data") or "") or row[column] or ""


def as_data(value: Any) -> Any:
    match value:
        case Message():
            values = {name: as_data(one) for name, one in value.values.items()}
            return {"template": value.template} | ({"values": values} if values else {})
        case Joined():
            return {"parts": list(map(as_data, value.parts)), "separator": value.separator}
        case OfRow():
            return {"message": as_data(value.message), "row": value.cells}
        case Phrase():
            return {"phrase": str(value)}
        case Figure():
            return {"number": float(value.value), "format": value.spec}
        case date():
            return {"date": value.isoformat()}
    return value.item() if hasattr(value, "item") else value  # A number of NumPy's.


def from_data(data: Any) -> Any:
    match data:
        case {"template": template}:
            return message(template, **{name: from_data(one) for name, one in data.get("values", {}).items()})
        case {"parts": parts, "separator": separator}:
            return joined(map(from_data, parts), separator)
        case {"message": text, "row": cells}:
            made = OfRow(with_cells(from_data(text), cells, english))
            made.message, made.cells = from_data(text), cells
            return made
        case {"phrase": text}:
            return Phrase(text)
        case {"number": value, "format": spec}:
            return Figure(value, spec)
        case {"date": day}:
            return date.fromisoformat(day)
    return data
