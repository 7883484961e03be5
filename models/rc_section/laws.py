"""Moved to `data/rc_section`."""

from hingeline.data.rc_section.laws import *  # noqa: F403
