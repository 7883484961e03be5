"""The search for a plate girder."""
