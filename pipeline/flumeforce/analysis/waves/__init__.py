"""The window to analyse, the waves in it, and their incident and reflected parts."""
