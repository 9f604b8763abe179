"""Read a method sheet back."""

from dataclasses import dataclass

import docx
from docx.table import Table


@dataclass
class Read:
    tables: list
    """Each as its caption and its rows, a row being a cell for each heading."""
    paragraphs: list
    """Each as its section, its style and its text."""
    pictures: int

    @property
    def text(self):
        cells = (text for _caption, rows in self.tables for row in rows for pair in row.items() for text in pair)
        return "\n".join([*(text for *_, text in self.paragraphs), *cells])

    def section(self, title):
        return " ".join(text for section, style, text in self.paragraphs if section == title and "Heading" not in style)

    def rows(self, caption):
        return [row for its, rows in self.tables if its.startswith(caption) for row in rows]


def read(path):
    document, tables, paragraphs, section = docx.Document(path), [], [], ""
    for block in document.iter_inner_content():
        if isinstance(block, Table):
            assert (block.style.name, paragraphs[-1][1]) == ("Light List Accent 1", "Caption")
            header, *rows = ([cell.text.replace("\u00a0", " ") for cell in row.cells] for row in block.rows)
            tables.append((paragraphs[-1][2].partition(". ")[2], [dict(zip(header, row, strict=True)) for row in rows]))
        else:
            style = block.style.name
            section = block.text if style == "Heading 1" else section
            paragraphs.append((section, style, block.text.replace("\u00a0", " ")))
    return Read(tables, paragraphs, len(document.inline_shapes))


def shows(text, value):
    """Whether English `text` is `value`, to its last digit."""
    digits = text.split()[0].lstrip("±").replace(",", "").replace("−", "-")
    return abs(float(digits) - value) <= 0.5 * 10 ** -len(digits.partition(".")[2]) * (1 + 1e-6)
