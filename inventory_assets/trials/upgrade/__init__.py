"""Bring a project's bundled data and defaults up to this release, without harming what its user made."""
