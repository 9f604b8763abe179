"""A Word document, written in named styles so that a team can restyle it. Text enters it only as text."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from docx import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.prose.wording import Wording
from inventory_assets.reporting.tabular import NOT_IN_XML

TEXT_WIDTH_CM = 17.0
_TABLE_STYLE = "Light List Accent 1"

_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=%|t\b|km\b)")
_LANGUAGES = {"en": "en-GB", "es": "es-ES"}
_SHORT, _A_PAGE = 14, 42
"""In lines. A short table is not broken, nor is one of single lines that fits a page."""
_CM_A_LETTER, _CM_OF_MARGINS = 0.155, 0.45


class Number(NamedTuple):
    """A cell that is set to the right."""

    text: str
    is_italic: bool = False


Cell = str | Number | list[str]
"""A list is a paragraph for each item."""


class Writer:
    def __init__(self, wording: Wording, title: str, origin: str, built: datetime) -> None:
        self.wording, self._document, self._counts = wording, Document(), {"Table": 0, "Figure": 0}
        self._set_styles()
        page = self._document.sections[0]
        page.page_width, page.page_height = Cm(21), Cm(29.7)
        page.left_margin = page.right_margin = page.top_margin = Cm(2)
        page.bottom_margin, page.footer_distance = Cm(2.2), Cm(1)
        footer = page.footer.paragraphs[0]
        footer.add_run(f"{self._said(origin)} · ")
        _field(footer, "PAGE", "1")
        about = self._document.core_properties
        about.title, about.language = self._said(title)[:255], _LANGUAGES[wording.language.code]
        about.author = about.last_modified_by = "inventory-assets"
        about.comments, about.created, about.modified = self._said(origin)[:255], built, built

    def _set_styles(self) -> None:
        styles = self._document.styles
        for language in styles.element.iter(qn("w:lang")):
            language.set(qn("w:val"), _LANGUAGES[self.wording.language.code])
        normal = styles["Normal"]
        normal.font.name, normal.font.size = "Calibri", Pt(10.5)
        normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(6), 1.05
        styles["Title"].font.size, styles["Footer"].font.size = Pt(22), Pt(7.5)
        styles["Heading 1"].paragraph_format.space_before = Pt(16)
        styles["Heading 1"].paragraph_format.space_after = styles["Caption"].paragraph_format.space_after = Pt(4)
        styles["Caption"].paragraph_format.space_before = Pt(8)
        styles["Caption"].paragraph_format.keep_with_next = True
        sizes = {
            "Table Text": 8.5,
            "Table Number": 8.5,
            "Note": 9,
            "Warning": 11,
            "Own Text": 10.5,
            "After Table": 10.5,
        }
        for name, size in sizes.items():
            style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.base_style, style.font.size = normal, Pt(size)
            if name.startswith("Table"):
                style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(1.5)
                style.paragraph_format.line_spacing = 1
        styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        for name in ("Note", "After Table", "Own Text"):
            styles[name].paragraph_format.space_before = Pt(6)
        styles["Warning"].font.bold, styles["Warning"].font.color.rgb = True, RGBColor(0xB3, 0x26, 0x1E)
        self._style_ids = {name: styles[name].style_id for name in sizes}

    def _said(self, text: Any) -> str:
        return _BEFORE_A_UNIT.sub("\u00a0", NOT_IN_XML.sub(" ", self.wording.language.text(text)))

    def heading(self, text: str, level: int = 1, on_a_new_page: bool = False) -> None:
        self._document.add_heading(self._said(text), level).paragraph_format.page_break_before = on_a_new_page or None

    def paragraph(self, *sentences: str, style: str = "Normal") -> None:
        """Nothing, if every sentence is blank."""
        if text := " ".join(self._said(one) for one in sentences if one):
            follows_a_table = self._document.element.body[-2:-1] and self._document.element.body[-2].tag == qn("w:tbl")
            self._document.add_paragraph(text, "After Table" if follows_a_table and style == "Normal" else style)

    def items(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.paragraph(text, style="List Bullet")

    def picture(self, caption: str, png: bytes) -> None:
        self._caption("Figure", _("Figure"), caption)
        shape = self._document.add_picture(io.BytesIO(png), width=Cm(TEXT_WIDTH_CM))
        shape._inline.docPr.set("descr", self._said(caption))

    def table(self, caption: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """Nothing, if there are no rows. A column of numbers has its heading set to the right."""
        if not rows:
            return
        self._caption("Table", _("Table"), caption)
        is_number = [any(isinstance(cell, Number) for cell in column) for column in zip(*rows, strict=True)]
        head: list[Cell] = [Number(text) if right else text for text, right in zip(header, is_number, strict=True)]
        texts = [[self._lines(cell) for cell in row] for row in (head, *rows)]
        widths = _widths(texts)
        table = self._document.add_table(0, len(header), _TABLE_STYLE)
        table.autofit = False
        look = table._tbl.tblPr.find(qn("w:tblLook"))  # The first column may hold sentences, and so is not bold.
        look.attrib.update({qn("w:firstColumn"): "0", qn("w:val"): "0420"})
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Cm(width)
        height = sum(max(map(_height, row, widths)) for row in texts)
        is_whole = height <= _SHORT or height <= min(len(rows) + 3, _A_PAGE)
        for at, (cells, lines) in enumerate(zip((head, *rows), texts, strict=True)):
            row = table.add_row()
            for flag in ("w:cantSplit", *["w:tblHeader"] * (at == 0)):
                row._tr.get_or_add_trPr().append(OxmlElement(flag))
            stays_with_next = at == 0 or (is_whole and at < len(rows))
            for place, cell, said in zip(row.cells, cells, lines, strict=True):
                self._fill(place, cell, said, stays_with_next)

    def _lines(self, cell: Cell) -> list[str]:
        texts = cell if isinstance(cell, list) else [cell.text if isinstance(cell, Number) else cell]
        return [self._said(text) for text in texts if text] or [""]

    def _fill(self, place: Any, cell: Cell, lines: list[str], stays_with_next: bool) -> None:
        for at, line in enumerate(lines):
            paragraph = place.add_paragraph() if at else place.paragraphs[0]
            # Setting a style by its name searches all styles, for each of thousands of cells.
            paragraph._p.style = self._style_ids["Table Number" if isinstance(cell, Number) else "Table Text"]
            paragraph.paragraph_format.keep_with_next = stays_with_next or None
            paragraph.add_run(line).italic = (isinstance(cell, Number) and cell.is_italic) or None

    def _caption(self, sequence: str, word: str, text: str) -> None:
        self._counts[sequence] += 1
        heading, sentence, _page = self._document.element.body[-3:]
        if sentence.tag == qn("w:p") and (getattr(heading, "style", None) or "").startswith("Heading"):
            sentence.get_or_add_pPr().keepNext_val = True  # A section's opening stays with its first table.
        paragraph = self._document.add_paragraph(f"{self._said(word)} ", "Caption")
        _field(paragraph, f"SEQ {self._said(word)} \\* ARABIC", str(self._counts[sequence]))
        paragraph.add_run(f". {self._said(text)}")

    def as_bytes(self) -> bytes:
        self._document.save(content := io.BytesIO())
        return content.getvalue()


def _field(paragraph: Any, instruction: str, shown: str) -> None:
    """Word numbers it afresh when the document is edited."""
    for kind in ("begin", "", "separate", None, "end"):
        if kind is None:
            paragraph.add_run(shown)
            continue
        part = OxmlElement("w:fldChar", {qn("w:fldCharType"): kind}) if kind else OxmlElement("w:instrText")
        part.text = None if kind else instruction
        paragraph.add_run()._r.append(part)


def _widths(rows: list[list[list[str]]]) -> list[float]:
    """In cm. Each column holds its longest word, and the room that is left goes where the lines are long."""
    least, wanted = [], []
    for head, *cells in zip(*rows, strict=True):
        lines = [line for cell in cells for line in cell]
        longest = max(len(word) for line in (*head, *lines) for word in line.split(" "))
        least.append(_CM_OF_MARGINS + _CM_A_LETTER * min(longest, 24))
        wanted.append(max(least[-1], _CM_OF_MARGINS + _CM_A_LETTER * min(max(map(len, lines)), 110)))
    if sum(wanted) <= TEXT_WIDTH_CM or sum(least) >= TEXT_WIDTH_CM:
        base = wanted if sum(wanted) <= TEXT_WIDTH_CM else least
        return [width * TEXT_WIDTH_CM / sum(base) for width in base]
    part = (TEXT_WIDTH_CM - sum(least)) / (sum(wanted) - sum(least))
    return [low + part * (high - low) for low, high in zip(least, wanted, strict=True)]


def _height(lines: list[str], width: float) -> int:
    return sum(1 + int(len(line) * _CM_A_LETTER / (width - _CM_OF_MARGINS + _CM_A_LETTER)) for line in lines)
