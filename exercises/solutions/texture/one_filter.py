"""Each response involves two pixels of the same row. So the energy is a sum over the rows, the law
is a product, and the rows are independent. Within a row, a change of level is expensive, so there
are long runs. A filter field has no structure that its filters do not ask for.
"""

one_filter = "b"
