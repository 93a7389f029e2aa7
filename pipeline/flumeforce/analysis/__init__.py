"""The science of one run. `chain.analyse` is the whole of it, step by step."""
