"""The track plan, and what follows from it, which office and field must agree on.

    plan  ->  stretches and routes  ->  each plant's and block's own circuits, and its functions

Track runs from left to right. Nothing is drawn up by hand but the plan.
"""
