"""The 95% interval of an abundance, which never falls below the animals caught."""

import math

from ..normal import Z


def unseen_limits(unseen: float, se: float) -> tuple[float, float]:
    """Log-normal limits for the animals never caught, of which there must be some (Chao 1987)."""
    factor = math.exp(Z * math.sqrt(math.log1p((se / unseen) ** 2)))
    return unseen / factor, unseen * factor
