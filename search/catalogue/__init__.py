"""The search of a catalogue, for any kind that can analyse a design."""

from hingeline.search.catalogue.choice import PASSES, Choice, Steps
from hingeline.search.catalogue.rules import Rules
from hingeline.search.catalogue.walk import Found, Walk, search_catalogue

__all__ = ["PASSES", "Choice", "Found", "Rules", "Steps", "Walk", "search_catalogue"]
