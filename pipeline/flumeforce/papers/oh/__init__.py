"""Oh et al. (1987): rows of two and three piles."""
