"""One line for each request that changes something or fails."""

import logging

from flask import Response, g, request

log = logging.getLogger("fieldtally.requests")


def log_request(response: Response) -> Response:
    if request.method != "GET" or response.status_code >= 400:
        # The rule, not the path, which may hold a secret.
        rule = str(request.url_rule or "(no route)")
        study_id = (request.view_args or {}).get("study_id", "")
        if study_id.isalnum():
            rule = rule.replace("<study_id>", study_id[:32])
        actor = g.get("actor")
        who = f"{actor.role} {actor.id}" if actor else "-"
        outcome = f"{response.status_code} {g.get('refusal', '')}".rstrip()
        log.info("%s %s %s %s: %s", request.remote_addr, who, request.method, rule, outcome)
    return response
