"""Predict, then look.

Start the process with a constant death rate from a good scene of about 40 discs, at the temperature
0.01. How many events happen in one unit of time?

- `"a"`: almost none, as the scene is frozen
- `"b"`: about 80
- `"c"`: about 20,000, a birth and a death for each pixel
- `"d"`: astronomically many, as the birth rates are huge

Answer first. Then look: make `chain = problem.chain(temperature=0.01, start=ascent)`, and count
with `sum(len(piece) for piece in chain.events(1))`.
"""

cold_process = None
