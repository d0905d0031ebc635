"""Every open model, ranked and averaged, as plain JSON."""

import math
from collections.abc import Callable, Sequence

from ....records.histories import Histories
from ....records.problems import InputError, Json, Problem
from ..akaike import akaike_weights, qaicc
from .estimates import describe, estimate
from .fitting import fit_family
from .goodness_of_fit import goodness_of_fit
from .models import Family, link_barker_family
from .ranking import model_average, summed_weights
from .sample import Sample
from .tally import saturated

_LARGEST_C_HAT = 100


def analyse_open(
    histories: Histories, intervals: Sequence[float] | None = None, c_hat: float = 1.0
) -> Json:
    """Fit the Cormack-Jolly-Seber and Link-Barker models. Rates are per unit of `intervals`.

    Where the data allow no fit, `status` is not `ok`, `reason` says why and there are no models.
    Raises `InputError` for unusable intervals or c-hat, and for too many occasions or groups.
    """
    if not 0 < c_hat <= _LARGEST_C_HAT:
        raise InputError("open_c_hat", most=_LARGEST_C_HAT)
    sample = Sample.of(histories, intervals)
    warnings = list(sample.warnings)
    if c_hat < 1:
        warnings.append(Problem("open_c_hat_raised", params={"c_hat": float(c_hat)}))
    c_hat = max(1.0, float(c_hat))
    obstacle = sample.obstacle
    result: Json = {
        "kind": "open",
        "status": obstacle.code.removeprefix("open_") if obstacle else "ok",
        "reason": obstacle.to_json() if obstacle else None,
        "warnings": [warning.to_json() for warning in warnings],
        "occasions": len(histories.occasions),
        "occasion_labels": list(histories.occasions),
        "intervals": sample.intervals.tolist(),
        "groups": list(sample.groups),
        "animals": len(sample.animals.lost),
        "unknown_group": int((histories.group < 0).sum()),
        "losses": int(sample.animals.lost.sum()),
        "c_hat": c_hat,
        "criterion": "QAICc" if c_hat > 1 else "AICc",
    }
    if obstacle:
        return result | {
            "cjs": {"models": {}, "model_average": None},
            "link_barker": {"models": {}, "model_average": None},
            "gof": {"total": {"chi2": None, "df": 0, "p_value": None, "c_hat": None}},
        }
    pooled = link_barker_family(sample.counts, sample.intervals)
    return result | {
        "cjs": _cjs(sample, c_hat),
        "link_barker": _compared(pooled, c_hat, lambda strata: strata[0]),
        "gof": goodness_of_fit(sample.animals, sample.strata),
    }


def _cjs(sample: Sample, c_hat: float) -> Json:
    def by_group(strata: list[Json]) -> Json:
        return dict(zip(sample.groups, strata, strict=False))

    compared, best_possible = _compared(sample.cjs(), c_hat, by_group), saturated(sample.animals)
    for model in compared["models"].values():
        model["deviance"] = model["neg2logL"] - best_possible.neg2_log_likelihood
        model["deviance_df"] = best_possible.parameters - model["K"]
    return compared | {"saturated_neg2logL": best_possible.neg2_log_likelihood}


def _compared(family: Family, c_hat: float, arrange: Callable[[list[Json]], Json]) -> Json:
    """A family's models, best first, and their averages. `arrange` names the strata."""
    rows: list[Json] = []
    estimates = []
    for model, peaks in fit_family(family).items():
        parameters, found = estimate(family, model, peaks, c_hat)
        neg2_log_likelihood = -2 * peaks[0].log_likelihood
        estimates.append(found)
        rows.append(
            {
                "neg2logL": neg2_log_likelihood,
                "K": parameters,
                "K_columns": model.columns,
                "AICc": qaicc(neg2_log_likelihood, parameters, family.sample_size, c_hat),
                "converged": any(peak.converged for peak in peaks),
                "regular": not any(part.boundary.any() for part in found.values()),
                **{name: arrange(describe(name, part)) for name, part in found.items()},
            }
        )
    criteria = [row["AICc"] for row in rows]
    weights = akaike_weights(criteria)
    least = min(score for score in criteria if score is not None)
    models = {
        model.name: {
            "weight": weight,
            "delta_AICc": None if score is None else score - least,
            **row,
        }
        for model, row, score, weight in zip(
            family.models, rows, criteria, weights.tolist(), strict=True
        )
    }
    order = sorted(
        models, key=lambda name: math.inf if models[name]["AICc"] is None else models[name]["AICc"]
    )
    return {
        "effective_sample_size": family.sample_size,
        "models": {name: models[name] for name in order},
        "summed_weights": summed_weights(family.models, weights),
        "model_average": {
            name: arrange(
                model_average(family, name, [found[name] for found in estimates], weights)
            )
            for name in estimates[0]
        },
    }
