"""The check of a plastic design against a list of collapse mechanisms."""
