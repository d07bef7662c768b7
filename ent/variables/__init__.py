"""The shared vocabulary: every variable that more than one process speaks of."""
