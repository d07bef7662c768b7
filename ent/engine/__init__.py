"""Assembles schemes into a model and runs it. It holds no ecology, and nothing here is public."""
