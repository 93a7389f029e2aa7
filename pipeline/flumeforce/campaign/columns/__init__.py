"""The columns of results.csv, which settings and labels may name."""
