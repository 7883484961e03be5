"""The stiffness analysis that every kind of plane frame shares, on arrays.

A `Skeleton` is what no size changes, and a `Loading` is its load cases. `Stiffness` factorises a design
once and gives a `Response` to any loading; `second_order` adds the effect of axial force on bending.
Forces along members are `Curve`s, whose peaks are exact. `curves` and `spans` need NumPy alone.
"""
