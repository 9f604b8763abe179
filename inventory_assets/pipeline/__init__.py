"""The steps of a build, what each reads, and whether it is stale. No Dagster here."""
