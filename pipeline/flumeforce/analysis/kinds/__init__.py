"""The kinds of test, a module for each. table.py lists them."""
