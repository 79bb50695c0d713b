"""The contrast is five times the noise, so a bright pixel casts 12.5 votes on average. One small
disc leaves a hundred such pixels uncovered, and a few of them pay for another disc and its
overlaps. So the search goes on until the large discs are nearly paved. A prior that suits a noisy
picture is far too weak to make up for a wrong shape in a clean one.
"""

wrong_radius = "c"
