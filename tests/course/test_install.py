"""The README's example and the commands after a real install, outside the checkout."""

import re
import subprocess
import sys
import venv

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.install


def call(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def environment(home):
    venv.create(home, with_pip=True)
    return home / ("Scripts" if sys.platform == "win32" else "bin")


def run_the_readme(scripts, cwd):
    code = "\n".join(
        re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    )
    assert "Ising fitted by" in call(scripts / "python", "-c", code, cwd=cwd)


@pytest.fixture(scope="module")
def addresses(tmp_path_factory):
    built = tmp_path_factory.mktemp("built")
    call(sys.executable, "-m", "build", "--outdir", built, ROOT, cwd=built)
    return {
        "wheel": next(built.glob("*.whl")).as_uri(),
        "sdist": next(built.glob("*.tar.gz")).as_uri(),
        "git": "git+" + ROOT.as_uri().replace("://", "://localhost", 1),  # older pips want a host
    }


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    return environment(tmp_path_factory.mktemp("environment"))


def test_the_core_needs_no_extra_and_names_the_one_that_a_command_needs(addresses, tmp_path):
    scripts = environment(tmp_path / "environment")
    call(scripts / "pip", "install", addresses["wheel"], cwd=tmp_path)
    run_the_readme(scripts, tmp_path)
    everything = (
        "import lecturekit as lk\n"
        "for part in [getattr(lk, name) for name in lk.__all__]:\n"
        "    [getattr(part, name) for name in getattr(part, '__all__', ())]\n"
        "lk.save(lk.datasets.redwood(), 'trees.nc')\n"
        "print(lk.load('trees.nc'), lk.widgets.ising().model)"
    )
    assert "62 points" in call(scripts / "python", "-c", everything, cwd=tmp_path)
    for command in ("lab", "book"):
        done = subprocess.run([scripts / "lecturekit", command], cwd=tmp_path, capture_output=True)
        assert done.returncode == 2 and b"[course]" in done.stderr


@pytest.mark.parametrize("origin", ["wheel", "sdist", "git"])
def test_commands_work_from_an_install(origin, addresses, scripts, tmp_path):
    call(scripts / "pip", "uninstall", "--yes", "lecturekit", cwd=tmp_path)
    call(scripts / "pip", "install", f"lecturekit[course] @ {addresses[origin]}", cwd=tmp_path)
    run_the_readme(scripts, tmp_path)

    call(scripts / "lecturekit", "lab", "course", "--no-launch", cwd=tmp_path)
    answer = tmp_path / "course/exercises/ising/agreement.py"
    answer.write_bytes((ROOT / "exercises/solutions/ising/agreement.py").read_bytes())
    assert "1 solved, 0 wrong" in call(scripts / "lecturekit", "check", cwd=tmp_path / "course")
    assert "1 passed" in call(scripts / "pytest", cwd=tmp_path / "course")
    call(scripts / "lecturekit", "book", "book", "--strict", "--chapter", "ising", cwd=tmp_path)
    assert 'type="range"' in (tmp_path / "book/lattices/ising.html").read_text("utf-8")
