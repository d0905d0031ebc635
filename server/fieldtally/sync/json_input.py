"""Reads JSON from outside, within the limits."""

import json
from typing import Any

from ..base.errors import Malformed, TooLarge
from ..base.limits import MAX_JSON_CONTAINERS


def parse_json(content: bytes) -> Any:
    """NaN and Infinity pass, so that only the record that holds one is refused."""
    if content.count(b"[") + content.count(b"{") > MAX_JSON_CONTAINERS:
        raise TooLarge("too_many_objects", maximum=MAX_JSON_CONTAINERS)
    try:
        return json.loads(content)
    except RecursionError:
        raise Malformed("nested_too_deep") from None
    except ValueError as error:
        raise Malformed("not_json", cause=str(error)[:200]) from None
