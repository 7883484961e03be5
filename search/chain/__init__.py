"""The search for a frame's concrete sections."""
