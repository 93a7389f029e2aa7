"""The stages: thin adapters between the settings, the analysis and the store."""
