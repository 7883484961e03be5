"""The search for a seismic concrete frame."""
