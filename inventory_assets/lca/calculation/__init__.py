"""From inputs to impacts, and from impacts to a comparison."""
