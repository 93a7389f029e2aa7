"""The undisturbed flow at the body, from the gauges or from a velocimeter."""
