"""The check of a layout: whether the bars that remain can carry the loads."""
