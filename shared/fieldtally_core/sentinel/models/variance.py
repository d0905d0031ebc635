"""The two-way analysis of variance of single months' sensitivities, by month and year."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...records.problems import Json

FACTORS = ("month", "year")
# Below this, a residual sum of squares is rounding, and F would be noise.
_NO_RESIDUAL = 1e-20


def analysis_of_variance(by_month: Sequence[Sequence[float]]) -> Json:
    """One row a month and one column a year. What the table cannot support is None."""
    shares = np.array(by_month, dtype=float)
    months, years = shares.shape
    table: Json = {
        name: dict.fromkeys(("df", "sum_of_squares", "f", "p", "f_arcsine", "p_arcsine"))
        for name in FACTORS
    }
    if years < 2:
        return {**table, "residual": None, "reason": "too_few_years"}
    # Not at the top: deciding imports this module, and must stay quick to start.
    from scipy.special import fdtrc

    degrees = (months - 1, years - 1)
    residual_df = degrees[0] * degrees[1]
    raw = _sums_of_squares(shares)
    for suffix, sums in (("", raw), ("_arcsine", _sums_of_squares(np.arcsin(np.sqrt(shares))))):
        for index, (name, df) in enumerate(zip(FACTORS, degrees, strict=True)):
            table[name] |= {"df": df, "sum_of_squares": raw[index]}
            if sums[2] > _NO_RESIDUAL:
                f = sums[index] / df / (sums[2] / residual_df)
                table[name] |= {f"f{suffix}": f, f"p{suffix}": float(fdtrc(df, residual_df, f))}
    return {
        **table,
        "residual": {"df": residual_df, "sum_of_squares": raw[2]},
        "reason": "no_residual" if None in table["month"].values() else None,
    }


def _sums_of_squares(values: Floats) -> list[float]:
    """Of months, of years, and the residual."""
    centred = values - values.mean()
    months = np.broadcast_to(centred.mean(axis=1, keepdims=True), values.shape)
    years = np.broadcast_to(centred.mean(axis=0), values.shape)
    return [float((part**2).sum()) for part in (months, years, centred - months - years)]
