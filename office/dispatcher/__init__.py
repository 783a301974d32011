"""The automatic dispatcher. It has the plan, the trains on offer, and the lamps and levers.

territory   the places that it can send trains to, and the moves between them
sheet       where it takes each train to be, and what each has been promised
watch       moves the trains along the sheet as the lamps tell
reckoning   finds one that has gone by unseen
deadlock    whether all the trains could still get through
meets       how far each may go
levers      sends a move's controls until they take
buttons     one code at a time to each station
real        tells where it takes real trains to be
dispatcher  the node, which puts these together
"""
