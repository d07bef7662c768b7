"""The package that ``ent new-plugin`` writes."""
