"""Massive spinor-helicity amplitudes at any precision. docs/api.md describes every public name."""

import importlib
import sys

from .moved import MovedModules

sys.meta_path.append(MovedModules())

# The library is loaded on first use, so that the command can catch a Ctrl-C from its first moments.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from .api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        api = importlib.import_module(".api", __name__)
        if name != "__all__" and name not in api.__all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(api, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__getattr__("__all__")})
