"""The window that is analysed, and the waves in it."""
