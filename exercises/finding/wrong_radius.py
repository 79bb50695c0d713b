r"""Predict, then look.

A nearly clean picture shows five discs of radius 7. By mistake you search for discs of radius 4,
with the chapter's prior: an object costs 6, and an overlap 1.4. What does steepest ascent report?

- `"a"`: nothing, as no disc of radius 4 is there
- `"b"`: five discs, one in the middle of each true one
- `"c"`: a heap of overlapping discs on each true one
- `"d"`: discs all over the background

Answer first. Then look: simulate the scene with `lk.objects.Disc(7)` and the noise
`lk.imaging.GaussianNoise((100, 150), 10)`, and search with `lk.objects.Disc(4)`.
"""

wrong_radius = None
