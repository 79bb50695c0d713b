"""Each unequal pair now costs 100, and no patch has the evidence to pay for its boundary. So the
MAP has one color. ICM changes one pixel at a time, and now simply follows the majority of the
neighbors, with the data to break ties. A pixel on a straight edge has three neighbors on its side,
so the edge never moves, and the patches stay.
"""

strong_prior = "c"
