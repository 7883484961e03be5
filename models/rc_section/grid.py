"""Moved to `data/rc_section`."""

from hingeline.data.rc_section.grid import *  # noqa: F403
