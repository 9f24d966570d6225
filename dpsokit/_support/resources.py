"""Where the files that ship with the package are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent

# A wheel carries both folders inside the package; a checkout keeps them beside it.
IN_CHECKOUT = not (PACKAGE / "notebooks").is_dir()
_ROOT = PACKAGE.parent if IN_CHECKOUT else PACKAGE

DATA = _ROOT / "data"
NOTEBOOKS = _ROOT / "notebooks"
