"""Where the files that ship with the package are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries both folders inside the package; a checkout keeps them beside it.
IN_CHECKOUT = not (_PACKAGE / "notebooks").is_dir()
_ROOT = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE

DATA = _ROOT / "data"
NOTEBOOKS = _ROOT / "notebooks"
