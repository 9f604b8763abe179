"""Declarations, names, settings, errors and messages, which every layer shares. Nothing here imports pandas."""
