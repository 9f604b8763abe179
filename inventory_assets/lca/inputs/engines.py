"""Engine standards, shared by the three forms."""

from inventory_assets.lca.inputs.field import Choice

TRUCK_CLASSES = {
    "conventional": "Conventional (convencional)",
    "euro_1": "Euro I",
    "euro_2": "Euro II",
    "euro_3": "Euro III",
    "euro_4": "Euro IV",
    "euro_5": "Euro V",
}
STAGES = {
    "stage_1": "Stage I",
    "stage_2": "Stage II (Tier 2)",
    "stage_3a": "Stage IIIA",
    "stage_3b": "Stage IIIB",
    "stage_4": "Stage IV",
    "stage_5": "Stage V",
}
STAGE_HELP = "Changes the exhaust only: not the fuel, nor the climate result."


def truck_class(key: str, default: str) -> Choice:
    note = "Euro I to V burn the same fuel and differ only in their exhaust."
    return Choice(key, "Truck class", "Motorización de los vehículos", default, "", note, options=TRUCK_CLASSES)


def stage(key: str, label: str) -> Choice:
    return Choice(key, label, "Estándar del motor", "stage_2", help=STAGE_HELP, options=STAGES)
