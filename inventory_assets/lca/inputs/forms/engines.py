"""Engine standards, shared by the three forms."""

from inventory_assets.lca.inputs.forms.field import Choice
from inventory_assets.model.wording.messages import message as _

TRUCK_CLASSES = {
    "conventional": _("Conventional"),
    "euro_1": "Euro I",
    "euro_2": "Euro II",
    "euro_3": "Euro III",
    "euro_4": "Euro IV",
    "euro_5": "Euro V",
    "euro_6": "Euro VI",
}
STAGES = {
    name: _("Stage %(number)s", number=number)
    for name, number in {
        "stage_1": "I",
        "stage_2": "II (Tier 2)",
        "stage_3a": "IIIA",
        "stage_3b": "IIIB",
        "stage_4": "IV",
        "stage_5": "V",
    }.items()
}
STAGE_HELP = _("Changes the exhaust only: not the fuel, nor the climate result.")


def truck_class(key: str, default: str) -> Choice:
    note = _("Euro I to VI are taken to burn the same fuel, and differ only in their exhaust.")
    return Choice(key, _("Truck class"), default, "", note, options=TRUCK_CLASSES)


def stage(key: str, label: str) -> Choice:
    return Choice(key, label, "stage_2", help=STAGE_HELP, options=STAGES)
