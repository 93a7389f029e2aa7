"""A campaign on disk: its settings, its runs, and the columns of its results."""
