"""nbgrader reads this when it is run in this folder."""

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "dpsokit"
c.Execute.timeout = 300  # seconds for a cell: an experiment needs more than the usual 30
