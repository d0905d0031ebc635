"""The requests of release 1's app, and the shapes of the replies that it reads."""

from fieldtally.serving.app import create_app
from fieldtally.workers.fitting import ESTIMATES, fit


def shape(value, path=""):
    """Each path to a value, with its JSON type. What is null shows nothing."""
    if isinstance(value, dict):
        return {one for name, inner in value.items() for one in shape(inner, f"{path}.{name}")}
    if isinstance(value, list):
        return {one for inner in value for one in shape(inner, f"{path}[]")}
    kind = {str: "text", bool: "boolean"}.get(type(value), "number")
    return set() if value is None else {f"{path} {kind}"}


def join_and_sync(folder, token, study):
    """The replies to a tablet that joins, pulls, sends a correction and asks for the results."""
    client = create_app(folder).test_client()

    def call(path, body=None):
        method, headers = "GET" if body is None else "POST", {"Authorization": f"Bearer {token}"}
        reply = client.open(f"/api/v1{path}", method=method, headers=headers, json=body)
        assert reply.status_code < 300, reply.text
        return reply.json

    fit(folder.path, study, ESTIMATES, lambda _: None)
    code = call(f"/studies/{study}/invites", {})["code"]
    enrolment = call("/enrol", {"code": code, "name": "Old tablet"})
    token, sent = enrolment["token"], {"sent_at": "2026-06-15T09:12:00+03:00"}
    first = call(f"/studies/{study}/sync", sent | {"cursor": None, "records": []})
    old = first["changes"][0]["record"]
    edit = old | {"id": "0f8c2b1e-6a55-4c0e-9d57-3d1f0b7e2a11", "supersedes": old["id"]}
    records = [edit, old, edit | {"id": "none"}]
    second = call(f"/studies/{study}/sync", sent | {"cursor": first["cursor"], "records": records})
    fit(folder.path, study, ESTIMATES, lambda _: None)
    return {
        "enrolment": enrolment,
        "first": first,
        "second": second,
        "study": call(f"/studies/{study}"),
        "results": call(f"/studies/{study}/results?brief=true"),
    }
