"""The search for a plastic design."""
