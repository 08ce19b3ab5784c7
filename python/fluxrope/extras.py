"""The packages that only some features need."""

import importlib
from typing import Any


def require(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as cause:
        raise ImportError(f"{purpose}, run: pip install {module.partition('.')[0]}") from cause
