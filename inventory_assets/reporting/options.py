"""The options of an export, as its function declares them."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin


@dataclass(frozen=True)
class Option:
    name: str
    kind: type
    default: Any
    is_required: bool
    is_repeated: bool


def options_of(export: Callable[..., Any]) -> list[Option]:
    """Every parameter after the project."""
    return [_option(parameter) for parameter in list(inspect.signature(export).parameters.values())[1:]]


def _option(parameter: inspect.Parameter) -> Option:
    kind = parameter.annotation
    if get_origin(kind) in (Union, UnionType):
        (kind,) = (one for one in get_args(kind) if one is not NoneType)
    if is_repeated := get_origin(kind) is Sequence:
        (kind,) = get_args(kind)
    is_required = parameter.default is parameter.empty
    default = None if is_required else parameter.default
    return Option(parameter.name, str if get_origin(kind) is Literal else kind, default, is_required, is_repeated)
