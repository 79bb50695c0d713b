from ._fit import fit as fit
from ._gamma import GammaField as GammaField
from ._intensity import intensity as intensity
from ._intensity import posterior as posterior
from ._intensity import posterior_mode as posterior_mode
from ._log_gaussian import LogGaussian as LogGaussian
from ._multitype import MultitypeLogGaussian as MultitypeLogGaussian
