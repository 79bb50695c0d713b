"""How a scene becomes a picture, and how far two pictures are apart.

>>> truth = np.zeros((64, 64), int)
>>> truth[16:48, 16:48] = 1
>>> picture = lk.imaging.GaussianNoise((100, 150), 25).simulate(truth, rng=1)
>>> round(lk.imaging.misclassification_rate(picture > 125, truth), 2)  # theory: 0.16
0.15
"""

from lecturekit.imaging._blur import blur, blur_kernel
from lecturekit.imaging._distances import delta_distance, misclassification_rate
from lecturekit.imaging._estimate import estimate_noise
from lecturekit.imaging._noise import (
    FlipNoise,
    GaussianNoise,
    MultiplicativeNoise,
    Noise,
    PoissonNoise,
)

__all__ = [
    "FlipNoise",
    "GaussianNoise",
    "MultiplicativeNoise",
    "Noise",
    "PoissonNoise",
    "blur",
    "blur_kernel",
    "delta_distance",
    "estimate_noise",
    "misclassification_rate",
]
