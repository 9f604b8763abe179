"""Dagster wiring: assets, checks, the IO manager, jobs, the schedule and the sensor."""
