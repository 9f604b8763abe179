"""Provincial emissions on the 0.1 degree grid."""
