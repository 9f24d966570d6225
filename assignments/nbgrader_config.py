"""nbgrader reads this when it is run in this folder."""

import os
from pathlib import Path

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "dpsokit"
c.Execute.timeout = 300  # seconds for a cell: an experiment needs more than the usual 30

# The kernels that nbgrader starts inherit this path, and import hidden_tests from it.
paths = [str(Path(__file__).resolve().parent), os.environ.get("PYTHONPATH")]
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
