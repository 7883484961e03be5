"""The check of a plate girder."""
