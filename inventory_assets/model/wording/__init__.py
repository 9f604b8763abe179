"""What the program says: messages as data, and their English and Spanish."""
