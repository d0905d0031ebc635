"""Several options that reach a command as one argument."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def option_group(
    name: str, options: Sequence[Decorator], gather: Callable[[dict[str, Any]], object]
) -> Decorator:
    """`gather` pops the options' values from all those given, and returns the argument `name`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(*arguments: Any, **given: Any) -> None:
            value = gather(given)
            command(*arguments, **{name: value}, **given)

        decorated: Command = gathered
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate
