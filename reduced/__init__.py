"""The fast models and their correlations."""
