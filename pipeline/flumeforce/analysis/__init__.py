"""The science of one run: signals and numbers in, typed results out."""
