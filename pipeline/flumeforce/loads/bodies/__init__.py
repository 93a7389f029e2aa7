"""The bodies that a flume test puts in the water, a class for each. table.py lists them."""
