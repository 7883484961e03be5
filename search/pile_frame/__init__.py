"""The search for a portal and its piles."""
