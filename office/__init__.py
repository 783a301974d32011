"""The control office: its code units. It knows the field only from the codes that reach it."""
