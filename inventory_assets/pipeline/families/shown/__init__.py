"""What the UI draws on an asset's page, beyond its numbers."""
