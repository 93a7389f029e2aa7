"""The undisturbed flow at the body."""
