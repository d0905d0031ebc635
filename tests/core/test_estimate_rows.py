from fieldtally_core.reporting.estimate_rows import rows_of


def test_each_figure_is_a_row_with_its_bounds_and_the_working_is_left_out():
    phi = {"estimate": [0.5, None], "se": [0.1, None], "status": ["ok", "confounded"]}
    model = {"N": 31.5, "se": 2.0, "lcl": 29.0, "ucl": 38.0, "AICc": 50.5, "neg2logL": 46.5}
    results = {
        "decision": {"status": "stop", "estimate": 31.5, "se": 2.0, "needed": [4, 5]},
        "sessions": [{"nights": ["2009-11-16", "2009-11-17"], "animals": 28, "M0": model}],
        "open": {"phi": phi},
        "map": [{"trap": "A1", "x": 0}],
    }
    assert [tuple(row.values()) for row in rows_of(results)] == [
        ("decision", "estimate", 31.5, 2.0),
        ("decision", "status", "stop"),
        ("sessions/2009-11-16", "animals", 28),
        ("sessions/2009-11-16/M0", "N", 31.5, 2.0, 29.0, 38.0),
        ("sessions/2009-11-16/M0", "AICc", 50.5),
        ("open/phi", "estimate", 1, 0.5, 0.1, "ok"),
        ("open/phi", "estimate", 2, None, None, "confounded"),
    ]
