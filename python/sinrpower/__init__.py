"""Power control and scheduling for access-point networks under the SINR model."""

from ._core import instruction_set
from .io import *
from .link_rates import rates
from .network import Network
from .rate_models import McsTable, Shannon
from .result import Progress, Result
from .scenarios import *
from .solvers.batch import *
from .solvers.certified import InfeasibleError
from .solvers.solve import solve
from .solvers.weighted_rate import WeightedRateResult, max_weighted_rate
from .solvers.weighted_rate_stack import WeightedRateStack
from .utilities import AlphaFair

__version__ = "0.1.0"
