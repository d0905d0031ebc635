"""One session's abundance: every model, the choice among them, and the tests of closure."""

from collections.abc import Mapping

import numpy as np

from ....records.histories import Histories
from ....records.problems import Json
from ..akaike import qaicc
from .closure import otis, stanley_burnham
from .counts import Counts
from .fits import USABLE, Fit
from .models import fit_models
from .selection import likelihood_ratio_tests, rank

LEAST_ANIMALS = 5
_FEW_RECAPTURES = 10
_CLOSE_AICC = 2
_SIGNIFICANT = 0.05


def analyse_closed(histories: Histories) -> Json:
    """Plain JSON, with the groups pooled. N includes the animals lost on capture.

    `estimate` is the chosen model's, or None with a `reason`; `warnings` are codes.
    """
    caught = histories.caught if histories.occasions else np.zeros((0, 1), dtype=bool)
    counts = Counts(caught, histories.lost)
    sample_size = counts.animals * counts.occasions
    fits = fit_models(counts)
    models = {
        name: fit.to_json(counts.animals) | _information(fit, sample_size)
        for name, fit in fits.items()
    }
    ranking, lack = rank(models), _lack_of_data(counts, fits)
    estimate = None if lack else _best_estimate(ranking, fits, counts.animals)
    survivors = counts.survivors()
    tallies = {"n": counts.catches, "u": counts.new, "f": counts.frequencies}
    result: Json = {
        "kind": "closed",
        "occasions": len(histories.occasions),
        "occasion_labels": list(histories.occasions),
        "animals": counts.animals,
        "losses": int(counts.lost.sum()),
        "counts": {
            name: tally[: len(histories.occasions)].astype(int).tolist()
            for name, tally in tallies.items()
        },
        "effective_sample_size": sample_size,
        "estimate": estimate,
        "reason": None if estimate else lack or "no_model",
        "models": models,
        "selection": {
            "criterion": "AICc",
            "substitute_for": "CAPTURE's selection function",
            "chosen": estimate["model"] if estimate else None,
            "ranking": ranking,
            "likelihood_ratio_tests": likelihood_ratio_tests(models),
        },
        "closure": {"otis": otis(survivors), "stanley_burnham": stanley_burnham(survivors)},
    }
    return result | {"warnings": _warnings(result, counts) if estimate else []}


def _information(fit: Fit, sample_size: int) -> Json:
    if fit.log_likelihood is None:
        return {}
    deviance = -2 * fit.log_likelihood
    criterion = qaicc(deviance, fit.parameters, sample_size, c_hat=1)
    return {"neg2logL": deviance, "K": fit.parameters, "AICc": criterion}


def _lack_of_data(counts: Counts, fits: Mapping[str, Fit]) -> str | None:
    if fits["M0"].reason in ("no_captures", "too_few_occasions", "no_recaptures"):
        return fits["M0"].reason
    return "too_few_animals" if counts.animals < LEAST_ANIMALS else None


def _best_estimate(ranking: list[Json], fits: Mapping[str, Fit], animals: int) -> Json | None:
    for name in (row["model"] for row in ranking):
        model = fits[name].to_json(animals)
        estimate = {"model": name} | {k: model[k] for k in ("status", "N", "se", "lcl", "ucl")}
        if model["status"] == "ok":
            return estimate
        # The log-normal interval does not exist here, yet animals may have been missed.
        if model["status"] == "boundary" and (most := fits[name].most_unseen(animals)):
            return estimate | {"lcl": model["N"], "ucl": animals + most}
    return None


def _warnings(result: Json, counts: Counts) -> list[str]:
    estimate, models, closure = result["estimate"], result["models"], result["closure"]
    ranking = {row["model"]: row["delta_AICc"] for row in result["selection"]["ranking"]}
    rivals = [
        models[name]["N"]
        for name, delta in ranking.items()
        if delta < ranking[estimate["model"]] + _CLOSE_AICC and models[name]["status"] in USABLE
    ]
    p_values = [closure["stanley_burnham"]["overall"]["p_value"]]
    if not closure["otis"]["few_animals"]:
        p_values.append(closure["otis"]["p_value"])
    found = {
        "not_closed": any(p is not None and p < _SIGNIFICANT for p in p_values),
        "few_recaptures": 0 < counts.recaptures.sum() < _FEW_RECAPTURES,
        "better_model_unusable": ranking[estimate["model"]] > 0,
        "models_disagree": any(not estimate["lcl"] - 1 < n < estimate["ucl"] + 1 for n in rivals),
        "heterogeneity_untested": "Mh_mixture" not in ranking,
    }
    return [code for code, holds in found.items() if holds]
