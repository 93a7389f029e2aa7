"""Nishihira et al.: a hemisphere on the bed, in waves and in a current."""
