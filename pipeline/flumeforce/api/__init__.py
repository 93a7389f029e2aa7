"""The main jobs as Python calls, for scripts and notebooks."""
