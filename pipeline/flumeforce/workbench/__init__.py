"""The workbench: a local page on which to set up a campaign and review its runs."""
