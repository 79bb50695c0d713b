"""Predict, then look.

A filter field with eight gray levels has just one filter, the difference across, with the potential
$3|r|$. What does a typical image look like?

- `"a"`: round, smooth clouds
- `"b"`: horizontal streaks, with no relation between one row and the next
- `"c"`: vertical streaks, with no relation between one column and the next
- `"d"`: one gray level nearly everywhere

Answer first. Then look, with
`lk.plot(lk.mrf.FilterField([[[-1, 1]]], [lambda r: 3 * abs(r)], 8).simulate((64, 64)))`.
"""

one_filter = None
