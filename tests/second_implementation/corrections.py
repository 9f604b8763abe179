"""Declared corrections of printed values. Generated projects have them only for totals of counted traffic."""

TOTALS_FILE = "traffic_counts/totals.csv"


def key_of(row):
    """A row as a correction's `where` names it."""
    return {"year": row["year"], "province_code": row["province"]} | ({"owner": row["owner"]} if "owner" in row else {})


def _corrected_row(row, corrections):
    for correction in corrections:
        if correction["file"] == TOTALS_FILE and correction["where"] == key_of(row):
            # The table `corrections` gives each value a status of its own.
            held = [quantity for quantity, printed in correction["printed"].items() if row[quantity] == printed]
            return row | {quantity: correction["corrected"][quantity] for quantity in held}
    return row


def corrected(project):
    """The project as if its files had printed the corrected values."""
    settings = project["settings"]
    in_force = [
        correction
        for name, correction in project["corrections"].items()
        if settings.get("apply_corrections", True) and name not in settings.get("disabled_corrections", [])
    ]
    totals = [_corrected_row(row, in_force) for row in project["tables"]["traffic_totals"]]
    return project | {
        "settings": {key: value for key, value in settings.items() if key != "disabled_corrections"},
        "tables": project["tables"] | {"traffic_totals": totals},
        "corrections": {},
    }
