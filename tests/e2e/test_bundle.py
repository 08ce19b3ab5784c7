"""A bundle runs where there is nothing but glibc and libstdc++."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import PROGRAM, ROOT, SMALL_GEM, fluxrope, needs, summary

SYSTEM_LIBRARY = r"/\S*/(?:ld-linux\S*|lib(?:c|m|dl|rt|pthread|resolv|stdc\+\+|gcc_s)\.so\S*)"


def bundle(*arguments, status=0):
    command = [ROOT / "scripts/bundle", "--from", PROGRAM.parents[1], *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done


def make_bare_root():
    for library in re.findall(SYSTEM_LIBRARY, subprocess.check_output(["ldd", PROGRAM], text=True)):
        Path("root" + library).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(library, "root" + library)
    for folder in ("proc", "tmp"):
        Path("root", folder).mkdir()


def in_bare_root(*command):
    """The programs find their folder through /proc, which is mounted for this one command."""
    script = 'mount --rbind /proc root/proc && exec chroot root "$@"'
    unshare = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh"]
    environment = {"PATH": os.environ["PATH"] + ":/usr/sbin", "OMP_NUM_THREADS": "1"}
    return subprocess.run([*unshare, *command], capture_output=True, text=True, timeout=120, env=environment)


def test_a_bundle_runs_in_a_bare_root():
    if subprocess.run(["unshare", "--map-root-user", "--mount", "true"]).returncode:
        pytest.skip("this system gives users no namespaces")
    bundle("made")
    make_bare_root()
    folder = Path(shutil.move("made", "root/d\xe9j\xe0 vu"))
    assert not any(path.is_symlink() for path in folder.rglob("*"))

    def solve(*arguments):
        done = in_bare_root(f"/{folder.name}/bin/fluxrope", "run", *arguments)
        assert done.returncode == 0, done.stderr

    solve(*SMALL_GEM, "--steps", "1", "--out", "gem")
    solve("gem", "--resume", "--steps", "2")
    solve("plate", "--steps", "1", "--out", "plate")
    assert (summary("root/gem")["steps"], summary("root/plate")["steps"]) == (2, 1)

    if "cuda: no" not in fluxrope("--version").stdout:
        assert "no NVIDIA driver" in in_bare_root(f"/{folder.name}/bin/fluxrope-gpu-tests").stdout
        assert (folder / "share/fluxrope/test-cases/stream.yaml").exists()


def test_a_bundle_has_its_licences_and_replaces_only_its_own_files():
    bundle("made")
    Path("made/results.txt").write_text("mine")
    Path("made/lib/stale.so").touch()
    bundle("made")
    assert (Path("made/results.txt").read_text(), Path("made/lib/stale.so").exists()) == ("mine", False)

    documents = Path("made/share/doc/fluxrope")
    licences = dict(re.findall(r"(?m)^(\S+): (licences/[^,]+)", (documents / "libraries.txt").read_text()))
    assert set(licences) == set(os.listdir("made/lib"))
    assert all((documents / licence).stat().st_size for licence in licences.values())


@needs("cuda")
def test_a_bundles_gpu_check_takes_its_own_programs_and_fails_with_no_gpu(monkeypatch):
    bundle("made")
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    done = subprocess.run(["made/scripts/gpu-check", "--only", "agreement", "--quick"], capture_output=True, text=True)
    assert done.returncode == 1
    for seen in ("made/bin/fluxrope run", "made/bin/fluxrope-gpu-tests a_short_tour", "there is no GPU to use"):
        assert seen in done.stdout


def test_a_folder_that_is_not_a_bundle_is_refused():
    Path("home/bin").mkdir(parents=True)
    assert "is not a bundle" in bundle("home", status=2).stderr
    assert os.listdir("home") == ["bin"]


def test_the_wheel_runs_a_case_where_there_is_only_python(monkeypatch):
    """The root has no more than the libraries that the wheel's tag promises. Python calls into it from outside."""
    if subprocess.run(["unshare", "--map-root-user", "--mount", "true"]).returncode:
        pytest.skip("this system gives users no namespaces")
    subprocess.run([ROOT / "scripts/wheel", "--from", PROGRAM.parents[1], "dist"], check=True)
    (wheel,) = Path("dist").glob("fluxrope-*-py3-none-manylinux_*.whl")
    make_bare_root()
    subprocess.run([sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "root/env"], check=True)
    subprocess.run(["root/env/bin/python", "-m", "pip", "install", "-q", "--no-index", wheel], check=True)

    (program,) = Path("root").glob("env/lib/*/site-packages/fluxrope/solver/bin/fluxrope")
    done = in_bare_root(f"/{program.relative_to('root')}", "run", *SMALL_GEM, "--steps", "2", "--out", "gem")
    assert done.returncode == 0, done.stderr

    monkeypatch.setenv("PATH", "/absent")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    script = "import fluxrope\nwith fluxrope.start('gem', {'mesh.cells': [32, 16]}) as run: print(run.step(2)['time'])"
    assert float(subprocess.check_output(["root/env/bin/python", "-c", script])) == summary("root/gem")["time"]
    assert "Magnetic reconnection" in subprocess.check_output(["root/env/bin/fluxrope", "cases"], text=True)
