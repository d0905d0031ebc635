"""A group whose commands are the modules of a package, so that one command loads only itself."""

import pkgutil
from importlib import import_module
from typing import Any

import click


class FolderGroup(click.Group):
    """Each module has a `command`. `--help` imports them all, so they import their work on use."""

    def __init__(self, *arguments: Any, package: str, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._package = package
        modules = pkgutil.iter_modules(import_module(package).__path__)
        # `import` is a keyword, so its module is `import_`.
        self._modules = {m.name.rstrip("_").replace("_", "-"): m.name for m in modules}

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self._modules:
            return None
        command: click.Command = import_module(f"{self._package}.{self._modules[cmd_name]}").command
        return command
