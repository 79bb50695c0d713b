"""Predict, then look.

Seedlings grow in tight clusters. A frost then damages each with probability one half,
independently. You test the cross $K$ of damaged and healthy seedlings twice: against toroidal
shifts, and against random labeling. Which test will usually reject?

- `"a"`: neither, as the frost struck at random
- `"b"`: only the test by shifts
- `"c"`: only the test by random labeling
- `"d"`: both

Answer first. Then look: take the points of `lk.points.Thomas(20, 10, 0.02).simulate(square)`, give
them a `"type"` by coin tosses, and repeat the two tests of the chapter with the default `r`.
"""

labeled_clusters = None
