"""Units as they are written in labels. Masses are in thousand tonnes and numbers of fish in billions."""

KT = "thousand t"
