"""What every estimator gives, and when its numbers can be trusted."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import digamma, gammaln

from ....arrays import Floats
from ....records.problems import Json
from ..normal import Z

USABLE = ("ok", "boundary")
# A likelihood that still rises at this many animals for each one caught has no maximum.
MOST_UNSEEN = 1000
_NONE_UNSEEN = 1e-4
_PROFILE_POINTS = 24


@dataclass(frozen=True)
class Fit:
    unseen: float = math.nan
    """Animals never caught."""
    variance: float = math.nan
    reason: str | None = None
    """Why the estimate is missing or, if there is one, not to be trusted."""
    log_likelihood: float | None = None
    parameters: int = 0
    details: Json = field(default_factory=dict)
    profile: Callable[[Floats], Floats] | None = None
    """The highest log-likelihood for each given number of animals unseen, but for a constant."""

    def most_unseen(self, animals: int) -> float | None:
        """The upper 95% limit by profile likelihood, for an estimate of none unseen."""
        assert self.profile is not None
        unseen = np.append(0, np.geomspace(0.5, 20 * animals, _PROFILE_POINTS))
        heights = self.profile(unseen)
        drops = heights[0] - heights
        beyond = int((drops > Z**2 / 2).argmax())
        around = slice(beyond - 1, beyond + 1)
        return float(np.interp(Z**2 / 2, drops[around], unseen[around])) if beyond else None

    def to_json(self, animals: int) -> Json:
        status, reason = self._standing(animals)
        described: Json = {"status": status, "reason": reason}
        described |= dict.fromkeys(("N", "se", "lcl", "ucl"))
        if status in ("failed", "below_count"):
            return described
        unseen = float(self.unseen) if self.unseen > _NONE_UNSEEN else 0.0
        se = math.sqrt(self.variance) if 0 <= self.variance < math.inf else None
        described |= {"N": animals + unseen, "se": se}
        if unseen and se is not None:
            # Log-normal for the animals never caught (Chao 1987), so never below those caught.
            factor = math.exp(Z * math.sqrt(math.log1p((se / unseen) ** 2)))
            described |= {"lcl": animals + unseen / factor, "ucl": animals + unseen * factor}
        return described | self.details

    def _standing(self, animals: int) -> tuple[str, str | None]:
        if math.isnan(self.unseen):
            return "failed", self.reason
        if self.unseen < -_NONE_UNSEEN:
            return "below_count", "below_count"
        if self.reason or not 0 <= self.variance <= (animals + self.unseen) ** 2:
            return "unstable", self.reason or "imprecise"
        return "ok" if self.unseen > _NONE_UNSEEN else "boundary", None


def log_arrangements(animals: float, unseen: Any) -> Floats:
    """ln N!/(N − M)!, which every likelihood holds. Like MARK's, they leave out ln M!."""
    return np.asarray(gammaln(animals + unseen + 1) - gammaln(unseen + 1))


def arrangements_slope(animals: float, unseen: Any) -> Floats:
    return np.asarray(digamma(animals + unseen + 1) - digamma(unseen + 1))
