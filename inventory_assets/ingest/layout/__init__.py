"""From a grid to its titles, header rows, stubs, body and notes."""
