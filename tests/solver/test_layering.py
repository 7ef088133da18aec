import subprocess
import sys


def test_the_solver_imports_nothing_of_the_page():
    check = "import sys, solver; print(sorted({'app', 'panel', 'bokeh', 'holoviews'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "[]"
