"""The automatic dispatcher. It has the plan, the trains on offer, the lamps and levers, and a
telephone to the crews.

territory   the places that it can send trains to, and the moves between them
sheet       every place where each train may be
watch       moves the trains along the sheet as the lamps tell
crews       asks where a train is, when the lamps leave a doubt
whereabouts finds on the territory the spot that a crew name
recovery    puts the sheet right by that
untangle    which train must back up, if any
deadlock    whether all the trains could still get through
meets       how far each may go
levers      sends a move's controls until they take
buttons     one code at a time to each station
real        tells where it takes real trains to be
dispatcher  the node, which puts these together
"""
