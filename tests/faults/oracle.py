"""A herd survey's result from scratch: the documented rules, with none of the product's code."""


def line(records, record):
    """Its id and those of its ancestors."""
    parent = record["supersedes"]
    if parent and parent not in records:
        return [record["id"], parent]
    return [record["id"], *line(records, records[parent])] if parent else [record["id"]]


def counting(records, reviews, at_desk=()):
    """`records` are by id."""
    families, winners = {}, []
    for record in records.values():
        families.setdefault(line(records, record)[-1], []).append(record)
    for family in families.values():
        rejected = [one for one in family if reviews.get(one["id"]) == "reject"]
        others = [one for one in family if one not in rejected]
        upheld = [
            one for one in others if reviews.get(one["id"]) == "approve" or one["id"] in at_desk
        ]
        eligible = [
            (len(line(records, one)), one["id"])
            for one in others
            if one in upheld
            or not one["supersedes"]
            or not (upheld or any(undoes(records, one, other) for other in rejected))
        ]
        winners += [records[max(eligible)[1]]] if eligible else []
    return {record["id"]: record for record in winners if record["kind"] == "herd_count"}


def undoes(records, edit, rejected):
    same = (edit["kind"], edit["data"]) == (rejected["kind"], rejected["data"])
    return same or rejected["id"] in line(records, edit)


def decision(plan, herds, counts):
    infested = {}
    for count in sorted(
        counts, key=lambda count: (count["observed_on"], count["recorded_at"], count["id"])
    ):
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
