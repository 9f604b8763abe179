"""What the program says: messages as data, and the words and numbers in them."""
