"""From bytes, archives, encodings and workbooks to grids of cells."""
