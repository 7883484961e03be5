"""Moved to `data/rc_section`."""

from hingeline.data.rc_section.catalogue import *  # noqa: F403
