"""Moved to `data/rc_section`."""

from hingeline.data.rc_section.equations import *  # noqa: F403
