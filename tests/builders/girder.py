"""Girders with a chosen H or H', in any units."""

from hingeline.data import Case

REACTION = 20_000 + 35 * 3000 / 2
SMALLEST = 25**2 / 26
H0 = REACTION * 3000 / (1400 * SMALLEST)


def girder(number, slender=False, force=1.0, length=1.0, **changes):
    """The web gives the number. For a large model, give `flange_changes`."""
    web = (
        {"web_slenderness": 26 * (H0 / 25 / number) ** 2}
        if slender
        else {"web_thickness": number**2 * 25**2 / (26 * H0) * length}
    )
    parameters = {
        "span": 3000 * length,
        "point_load": 20_000 * force,
        "distributed_load": 35 * force / length,
        "allowable_stress": 1400 * force / length**2,
        "min_flange_width": 25 * length,
        "flange_slenderness": 26,
    }
    return Case(kind="girder", parameters=parameters | web | changes)
