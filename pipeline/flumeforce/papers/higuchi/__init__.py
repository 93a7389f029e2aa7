"""Higuchi: the moment on a small cylinder in deep water."""
