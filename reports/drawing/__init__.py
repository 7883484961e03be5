"""Figures. Matplotlib loads only when one of these modules does."""
