"""What a project chooses in its TOML files."""
