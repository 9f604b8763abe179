"""What the generated pages share."""

import ast
import inspect
from itertools import pairwise


def table(header, rows):
    cells = [header, ["---"] * len(header), *rows]
    return [*("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in cells), ""]


def docstrings(owner):
    """The text under each assignment of a class or a module, by name."""
    body = ast.parse(inspect.getsource(owner)).body
    found = {}
    for statement, after in pairwise(body[0].body if inspect.isclass(owner) else body):
        if isinstance(statement, ast.Assign | ast.AnnAssign) and isinstance(after, ast.Expr):
            target = statement.target if isinstance(statement, ast.AnnAssign) else statement.targets[0]
            found[target.id] = " ".join(after.value.value.split())
    return found
