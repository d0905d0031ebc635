from fieldtally_core.reporting.estimate_rows import rows_of


def test_each_figure_is_a_row_with_its_bounds_and_the_working_is_left_out():
    rate = {"estimate": [0.5, None], "se": [0.1, None], "reason": [None, "confounded"]}
    model = {"mean": 31.5, "sd": 2.0, "lower": 29.0, "upper": 38.0, "score": 50.5, "steps": 46}
    results = {
        "decision": {"status": "stop", "estimate": 31.5, "se": 2.0, "needed": [{"days": [4]}]},
        "visits": [{"days": [16, 17], "animals": 28, "size": model, "by_day": {"16": 9}}],
        "open": {"rate": rate},
        "map": [{"trap": "A1", "x": 0}],
    }
    assert [tuple(row.values()) for row in rows_of(results, ["days"], {"score", "by_day"})] == [
        ("decision", "estimate", 31.5, 2.0),
        ("decision", "status", "stop"),
        ("visits/16+17", "animals", 28),
        ("visits/16+17/size", "mean", 31.5, 2.0, 29.0, 38.0),
        ("visits/16+17/size", "score", 50.5),
        ("visits/16+17/by_day", "16", 9),
        ("open/rate", "estimate", 1, 0.5, 0.1, None),
        ("open/rate", "estimate", 2, None, None, "confounded"),
    ]
