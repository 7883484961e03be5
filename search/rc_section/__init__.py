"""The search for a concrete section."""
