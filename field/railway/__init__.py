"""The railway as it really is: trains, switch points and track circuits, and a monitor over them.

Nothing here imports the plants' logic or the routes that are derived for it. Distances are feet,
and speeds feet a second.
"""
