"""Small plans worked out by walking every path, with none of the product's arithmetic."""

from collections import defaultdict

from hypothesis import strategies

from fieldtally_core.herds import Plan


@strategies.composite
def small_plans(draw, largest=10):
    most = draw(strategies.integers(1, largest))
    return Plan.of(
        {
            "max_herds": most,
            "min_herds": draw(strategies.integers(1, most)),
            "stop_at": draw(strategies.integers(1, most)),
            "batch": draw(strategies.integers(1, 5)),
            "threshold": draw(strategies.sampled_from([0.07, 0.3, 0.6])),
            "alpha": draw(strategies.sampled_from([0.05, 0.21])),
        }
    )


def stops(plan, path):
    looks = range(plan.min_herds, plan.max_herds, plan.batch)
    return len(path) == plan.max_herds or (len(path) in looks and path.count("P") >= plan.stop_at)


def whole_paths(plan, path=""):
    if stops(plan, path):
        return [path]
    return whole_paths(plan, path + "A") + whole_paths(plan, path + "P")


def chance(path, prevalence):
    return prevalence ** path.count("P") * (1 - prevalence) ** path.count("A")


def count_paths(plan):
    """For each stopping point, its paths and those that begin infested, as exact integers."""
    going, ended = {0: (1, 0), 1: (1, 1)}, {}
    for n in range(1, plan.max_herds + 1):
        following = defaultdict(lambda: (0, 0))
        for x, (paths, infested_first) in going.items():
            if stops(plan, "P" * x + "A" * (n - x)):
                ended[n, x] = (paths, infested_first)
                continue
            for after in (x, x + 1):
                following[after] = (
                    following[after][0] + paths,
                    following[after][1] + infested_first,
                )
        going = following
    return ended
