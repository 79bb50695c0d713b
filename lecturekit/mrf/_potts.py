"""The Potts model."""

from dataclasses import KW_ONLY, dataclass

from lecturekit.core import validate
from lecturekit.core.types import Floats
from lecturekit.mrf import _single_site
from lecturekit.mrf._clusters import Coupling
from lecturekit.mrf._coupled import CoupledField
from lecturekit.mrf._lattice import Labels, Lattice


@dataclass(frozen=True)
class Potts(CoupledField):
    r"""Unordered colors 0, 1, ..., q - 1 that tend to match their neighbors.

    .. math:: p(x) \propto \exp\Big(\beta \sum_{s \sim t} 1\{x_s = x_t\}\Big)

    The sum is the statistic ``matches``. With four neighbors the critical beta is
    :math:`\log(1 + \sqrt q)`, and with two colors this is ``Ising(beta / 2)``. Above four colors
    the transition is abrupt, and near it no sampler here mixes on a large lattice. See Swendsen
    and Wang (1987). The methods are those of :class:`DiscreteField`.

    Parameters
    ----------
    beta : float
        Positive makes neighbors match, negative makes them differ.
    colors : int
        q, two or more.
    neighbors, boundary
        As for :class:`Ising`.

    Examples
    --------
    >>> lk.mrf.Potts(1.0, 3, boundary="free").statistics([[0, 0], [0, 2]])
    {'matches': 2.0}
    """

    beta: float
    colors: int
    _: KW_ONLY
    neighbors: int = 4
    boundary: str = "periodic"

    _SUFFICIENT = ("matches",)

    def __post_init__(self) -> None:
        object.__setattr__(self, "colors", validate.size("colors", self.colors, minimum=2))
        super().__post_init__()

    @property
    def values(self) -> range:  # type: ignore[override]
        """The colors."""
        return range(self.colors)

    @staticmethod
    def log_weight(value: float, neighbors: Floats, parameters: Floats) -> float:
        """``beta`` times the number of neighbors equal to `value`."""
        matches = 0
        for neighbor in neighbors:
            matches += neighbor == value
        return parameters[0] * matches

    def _coupling(self) -> Coupling:
        return Coupling(self.beta, 0.0, self.colors)

    def _statistics(self, labels: Labels, lattice: Lattice) -> dict[str, float]:
        return {"matches": float(_single_site.count_matches(labels, lattice))}
