"""Changing campaign.toml and runs.csv as their author would: only where it is needed."""
