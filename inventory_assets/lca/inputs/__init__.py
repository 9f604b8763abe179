"""Every input of the calculator, by the dotted key that a scenario file gives it."""

from collections.abc import Mapping
from typing import Any

from inventory_assets.lca.inputs import assumptions, laying, materials, plant

Inputs = Mapping[str, Any]

FORMS = (materials.FORM, plant.FORM, laying.FORM, assumptions.FORM)
_PLACED = [(group, field) for form in FORMS for group in form.groups for field in group.fields]

FIELDS = {field.key: field for _, field in _PLACED}
TITLES = {field.key: f"{group.title}: {field.label[0].lower()}{field.label[1:]}" for group, field in _PLACED}
DEFAULTS: Inputs = {key: field.parse(field.default) for key, field in FIELDS.items()}
