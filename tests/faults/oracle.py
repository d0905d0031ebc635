"""A herd survey's result from scratch: the documented rules, with none of the product's code."""


def counting(records, reviews):
    """`records` are by id, and hold every original."""

    def line(record):
        parent = record["supersedes"]
        return [record["id"], *line(records[parent])] if parent else [record["id"]]

    families = {}
    for record in records.values():
        if reviews.get(record["id"]) != "reject":
            ancestry = line(record)
            families.setdefault(ancestry[-1], []).append((len(ancestry), record["id"]))
    winners = [records[max(versions)[1]] for versions in families.values()]
    return {record["id"]: record for record in winners if record["kind"] == "herd_count"}


def decision(plan, herds, counts):
    infested = {}
    for count in sorted(counts, key=lambda count: (count["observed_on"], count["id"])):
        infested.setdefault(count["data"]["herd"], count["data"]["animals_infested"] > 0)
    draws = [infested.get(herd) for herd in herds]

    def stop(unknown):
        filled = [unknown if draw is None else draw for draw in draws]
        for n in range(plan["min_herds"], plan["max_herds"]):
            if sum(filled[:n]) >= plan["stop_at"]:
                return n
        return plan["max_herds"]

    horizon = stop(False)
    n = min([*draws, None].index(None), horizon)
    return {
        "status": "stop" if n == horizon else "continue",
        "n": n,
        "infested": sum(draws[:n]),
        "horizon": horizon,
        "needed": [p for p in range(1, stop(True) + 1) if draws[p - 1] is None],
    }
