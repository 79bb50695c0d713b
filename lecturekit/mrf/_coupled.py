"""What the Ising and Potts models share: pairs that agree or not, and so cluster moves."""

from typing import Any, ClassVar

import numpy as np

from lecturekit.mrf._chains import AlternatingChain, LatticeChain, SwendsenWangChain, WolffChain
from lecturekit.mrf._clusters import Coupling
from lecturekit.mrf._discrete import DiscreteField
from lecturekit.mrf._lattice import Labels, Lattice

_WEAK_FIELD = 0.02  # a stronger one pins the large clusters, so single sites must move too
_CLUSTER_CHAINS = {"swendsen-wang": SwendsenWangChain, "wolff": WolffChain}


class CoupledField(DiscreteField):
    beta: float
    _CHAINS: ClassVar[dict[str, Any]] = {**DiscreteField._CHAINS, **_CLUSTER_CHAINS}

    def _coupling(self) -> Coupling:
        raise NotImplementedError

    def _check_method(self, method: Any) -> None:
        super()._check_method(method)
        if method in _CLUSTER_CHAINS and self.beta < 0:
            raise ValueError(
                f"method {method!r} bonds neighbors that attract, so it needs beta >= 0, but beta "
                f"is {self.beta}. Use 'gibbs'."
            )

    def _chain(
        self, lattice: Lattice, method: str | None, start: Labels | None, rng: np.random.Generator
    ) -> LatticeChain:
        chain = super()._chain(lattice, method, start, rng)
        if isinstance(chain, WolffChain) and start is None:
            # In noise the clusters are tiny, and a few a sweep would take ages to order it.
            chain._padded = chain._warm_start
        return chain

    def _chain_class(self, method: str | None) -> Any:
        if method is None and self.beta >= 0 and abs(self._coupling().field) < _WEAK_FIELD:
            return SwendsenWangChain
        if method is None and len(self.values) == 2:
            return AlternatingChain
        return super()._chain_class(method)

    def _has_joint_law(self) -> bool:
        return True
