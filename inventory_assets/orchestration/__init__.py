"""Dagster wiring: assets, checks, the IO manager, jobs, the schedule and the sensor."""

import warnings

import dagster

# Single-run backfills and observed assets are in beta. The version bounds answer for that, not the user.
warnings.filterwarnings("ignore", category=dagster.BetaWarning)
