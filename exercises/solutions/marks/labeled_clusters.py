"""Random labeling is exactly what happened, so that test rejects only one time in twenty. But the
two patterns are far from independent. They share their clusters, so a damaged seedling tells you
where to find healthy ones. A shift pulls the clusters of the two types apart, and its cross $K$
lies far below the observed one. This is the reverse of the amacrine cells.
"""

labeled_clusters = "b"
