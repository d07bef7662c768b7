"""Results as datasets, files and figures."""
