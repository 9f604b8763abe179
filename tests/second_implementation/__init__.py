"""The methods again, written from docs/reference/methods.md alone, and random projects on which the two must agree.

`reference` and the modules that it imports use nothing of the package. Mend them from the docs, never from its output.
"""
