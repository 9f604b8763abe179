"""The Parquet record and the DuckDB warehouse."""
