"""`paragraphs.toml`: a user's own text for each sector and section, which every year's sheets take in."""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from inventory_assets.model.configuration.toml_file import load_toml
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.language import LANGUAGES

FORMAT_VERSION = 1


class Paragraphs:
    """Text under `[SECTOR]` serves both languages, unless `[SECTOR.es]` or `[SECTOR.en]` has that section."""

    def __init__(self, path: Path, shown: str, sections: Collection[str]) -> None:
        self._shown, self._sections = shown, sections
        content = load_toml(path, shown) if path.exists() else {}
        if (version := content.pop("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
            fix = f"Write {FORMAT_VERSION}. If a later release wrote it, upgrade inventory-assets."
            raise InputError(Problem(shown, f"has the `format_version` {version!r}", fix))
        self._texts: dict[tuple[str, str, str], str] = {}
        if problems := [one for sector, table in content.items() for one in self._read(sector, "", table)]:
            raise InputError(*problems)

    def _read(self, sector: str, language: str, table: Any) -> Iterator[Problem]:
        place = f"[{sector}{f'.{language}' if language else ''}]"
        if not isinstance(table, dict):
            yield Problem(
                self._shown,
                f"gives `{language or sector}` a value",
                f"Write {place} on a line, and its sections under it.",
            )
            return
        for name, text in table.items():
            if name in LANGUAGES and not language:
                yield from self._read(sector, name, text)
            elif name not in self._sections:
                known = [*self._sections, *(() if language else LANGUAGES)]
                yield Problem(self._shown, f"under {place} is no section of a sheet", suggest(name, known), value=name)
            elif not isinstance(text, str):
                yield Problem(self._shown, f"under {place} is no text", 'Put it between """ and """.', value=name)
            elif text.strip():
                self._texts[sector, language, name] = text

    def of(self, sector: str, language: str, section: str) -> list[str]:
        """A blank line ends a paragraph, and a line that starts with `- ` begins an item of a list."""
        text = self._texts.get((sector, language, section)) or self._texts.get((sector, "", section), "")
        return [" ".join(one.split()) for one in re.split(r"\n\s*\n|\n\s*(?=- )", text) if one.strip()]

    def left_out(self, sectors: Collection[str], language: str) -> Iterator[str]:
        """A line for whatever is written and enters no sheet."""
        for sector in dict.fromkeys(sector for sector, _language, _section in self._texts):
            if sector not in sectors:
                yield f"{self._shown}: [{sector}] is no sector of these results. {suggest(sector, sectors)}"
            elif lacking := [
                one for name, _, one in self._texts if name == sector and not self.of(name, language, one)
            ]:
                yield f"{self._shown}: [{sector}.{language}] lacks `{'`, `'.join(lacking)}`, so its sheet does too."
