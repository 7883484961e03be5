"""Choosing a steel frame's sections, and proving what can be proven of the choice."""
