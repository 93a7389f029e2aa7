"""The kinds of test: what each needs, and how it finds its window and its flow."""
