"""Finds what is wrong with a plan: first in its track, then in its routes, then what is unwise."""

from compose.railway.inspection.cautions import warnings
from compose.railway.inspection.flaw import Flaw
from compose.railway.inspection.routes import inspect_routes
from compose.railway.inspection.track import inspect_track

__all__ = ["Flaw", "inspect_routes", "inspect_track", "warnings"]
