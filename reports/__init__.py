"""Drawings, pages and stored folders, from plain records and tables."""
