"""The automatic dispatcher. It has the plan, the timetable, and the lamps and levers of the office.

`territory` is what it can work, `sheet` is where it takes each train to be, `meets` decides how far
each may go, and `dispatcher` works the levers.
"""
