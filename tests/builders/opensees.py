"""OpenSeesPy as a fixture."""

import pytest


@pytest.fixture
def ops(need):
    try:
        import openseespy.opensees as opensees
    except (ImportError, RuntimeError):
        opensees = None
    need(opensees, "OpenSeesPy, with libblas3 and liblapack3")
    opensees.wipe()
    return opensees
