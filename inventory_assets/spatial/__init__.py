"""From the nation to provinces, and from provinces to the grid."""
