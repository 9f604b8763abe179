"""Dagster wiring: assets, checks, the IO manager, jobs, the schedule and the sensors."""

import warnings

# Single-run backfills and observed assets are in beta. The version bounds answer for that, not the user.
# The filter goes by wording, as importing Dagster for the warning's class would slow every command.
warnings.filterwarnings("ignore", message=".* is currently in beta")
