"""A change, tried before it is made: a file, a what-if and its adoption, an upgrade."""
