"""Finds what is wrong with a plan: first in its track, then in its routes, then what is unwise."""

from compose.loading.inspection.cautions import warnings
from compose.loading.inspection.routes import inspect_routes
from compose.loading.inspection.track import inspect_joins, inspect_track

__all__ = ["inspect_joins", "inspect_routes", "inspect_track", "warnings"]
