"""Keywords of `trials` and `minimize`. The later ones give way to a variant's own parameter of the same name."""

from typing import Any

from pso_core.errors import UserError
from pso_core.plugins.loading import place_of
from pso_core.plugins.names import tell
from pso_core.plugins.variant import Variant
from pso_core.wording import listing


class _Unset:
    def __repr__(self) -> str:
        return "<not given>"


UNSET: Any = _Unset()  # None will not do: it may be the value that a parameter is given


def settle(variant: Variant, parameters: dict[str, Any], **keywords: Any) -> dict[str, Any]:
    """Moves those of the given keywords that the variant declares into `parameters`, and returns the others."""
    given = {name: value for name, value in keywords.items() if value is not UNSET}
    for name in sorted(given.keys() & variant.parameters.keys()):
        tell(f"Note: {place_of(variant.plugin.path)}: {name}= sets your parameter, not the built-in option.")
        parameters[name] = given.pop(name)
    return given


def refuse_for_named_function(keywords: dict[str, Any], name: str) -> None:
    if given := [keyword for keyword, value in keywords.items() if value is not None]:
        raise UserError(f"Give {listing(given)} only with a callable, not with the named function {name}.")
