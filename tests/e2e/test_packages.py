"""What is installed works away from the checkout; the help, the man page and the completion."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from harness import PROGRAM, ROOT, SMALL_GEM, fluxrope, needs, summary

BUILD = PROGRAM.parents[1]
COMMANDS = re.findall(r"(?m)^  fluxrope (\w+)", fluxrope("--help").stdout)


def output_of(*command, **options):
    return subprocess.check_output([str(word) for word in command], text=True, **options)


@needs("paraview")
@needs("petsc")
@needs("viewer")
@pytest.mark.parametrize("how", ["install", "deb"])
def test_an_installation_does_the_main_job(how, start):
    if how == "install":
        output_of("cmake", "--install", BUILD, "--prefix", os.path.abspath("made/usr"))
    else:
        output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", os.getcwd())
        (package,) = Path().glob("fluxrope_*.deb")
        assert {"python3-paraview", "libjansson4"} <= set(re.findall(r"[\w.-]+", output_of("dpkg", "-f", package)))
        output_of("dpkg", "-x", package, "made")
    prefix = Path(shutil.move("made/usr", "d\xe9j\xe0 vu")).absolute()
    program = prefix / "bin/fluxrope"
    assert output_of(program, "--version") == fluxrope("--version").stdout
    assert not any(path.is_symlink() for path in prefix.rglob("*"))
    assert len(json.loads(output_of(program, "cases", "--json"))) == len(list(ROOT.glob("cases/*.yaml")))
    assert "is valid" in output_of(program, "check", "moon")
    options = ("--paused", "--catalyst", "reconnection", "--set", "solver.method=petsc")
    run = start(*SMALL_GEM, *options, program=(program, "run"))
    run.call("step")
    output_of(program, "view", "--screenshot", "now.png", "--size", "640x400")
    assert str(ROOT) not in Path(f"/proc/{run.process.pid}/maps").read_text()
    run.quit()
    assert (summary()["steps"], Path("now.png").exists(), any(Path("out/catalyst").glob("*.png"))) == (1, True, True)
    for name in ("man/man1/fluxrope.1", "bash-completion/completions/fluxrope", "doc/fluxrope/CITATION.cff"):
        assert (prefix / "share" / name).stat().st_size > 1000


@pytest.mark.parametrize("how", ["wheel", "git", "git folder"])
def test_the_client_installs(how):
    shutil.copytree(ROOT / "python", "source/python")
    shutil.copy(ROOT / "pyproject.toml", "source")
    pip, offline = (sys.executable, "-m", "pip", "-q"), ("--no-index", "--no-deps", "--no-build-isolation")
    if how == "wheel":
        output_of(*pip, "wheel", *offline, "./source/python")
        (source,) = Path().glob("fluxrope-*-py3-none-any.whl")
    else:
        for words in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm test"):
            output_of("git", "-C", "source", *words.split())
        source = f"git+file://{os.path.abspath('source')}" + ("#subdirectory=python" if how == "git folder" else "")
    output_of(*pip, "install", *offline, "--target", "site", source)
    assert Path("site/fluxrope/py.typed").exists()
    script = "import fluxrope\nwith fluxrope.start('sod') as run: print(fluxrope.__file__, run.step(3)['step'])"
    said = output_of(sys.executable, "-c", script, env=os.environ | {"PYTHONPATH": "site", "FLUXROPE_PROGRAM": PROGRAM})
    assert said.split() == [os.path.abspath("site/fluxrope/__init__.py"), "3"]


def kernels_configured(preset):
    """The instruction sets and GPU architectures that a preset would compile for."""
    others = [f"-DFLUXROPE_{part}=OFF" for part in ("PETSC", "PARAVIEW", "VIEWER", "TESTS")]
    output_of("cmake", "--preset", preset, "-S", ROOT, "-B", os.path.abspath("build"), *others)
    commands = Path("build/compile_commands.json").read_text()
    return set(re.findall(r"FR_TABLE=fr_cpu_([a-z0-9]+)_", commands)), set(re.findall(r"arch=compute_(\d+)", commands))


@needs("cuda")
def test_a_native_build_is_for_this_machine_until_the_release_takes_it_over(monkeypatch):
    driver = Path("nvidia-smi")
    driver.write_text("#!/bin/sh\nexit 6\n")
    driver.chmod(0o755)
    monkeypatch.setenv("PATH", os.getcwd(), prepend=":")
    monkeypatch.delenv("FLUXROPE_SIMD", raising=False)
    best = re.search(r"the CPU \((\w+)\)", fluxrope("run", *SMALL_GEM, "--steps", 0, "--backend", "cpu").stdout)[1]
    assert kernels_configured("native") == ({best}, set())

    refusal = subprocess.run(["cpack", "--config", "build/CPackConfig.cmake"], capture_output=True, text=True)
    assert refusal.returncode != 0
    assert "this machine alone" in refusal.stderr

    driver.write_text("#!/bin/sh\necho 8.6; echo 8.6\n")
    assert kernels_configured("native") == ({best}, {"86"})
    instruction_sets, architectures = kernels_configured("release")
    assert instruction_sets >= {best, "baseline", "scalar"}
    assert architectures >= {"75", "80", "90"}


def test_all_parts_have_one_version():
    root, client = (tomllib.loads((ROOT / name / "pyproject.toml").read_text())["project"] for name in ("", "python"))
    assert root == client
    assert fluxrope("--version").stdout.split()[1] == client["version"]
    assert f"\nversion: {client['version']}\n" in (ROOT / "CITATION.cff").read_text()


def test_every_command_has_an_example_in_its_help_and_in_the_man_page():
    page = subprocess.run(
        ["man", "--warnings", "-l", BUILD / "share/man/man1/fluxrope.1"], capture_output=True, text=True
    )
    assert (page.returncode, page.stderr) == (0, "")
    assert len(COMMANDS) > 10
    for command in COMMANDS:
        text = fluxrope(command, "--help").stdout
        assert text == fluxrope("help", command).stdout
        assert re.search(f"Examples?: .*fluxrope {command}.*", text)[0] in page.stdout


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("r", "run replay relay"),
        ("run gem-d", "gem-double"),
        ("run gem --th", "--threads"),
        ("run gem --set time.pa", "time.pace="),
        ("ctl re", "reduce refine remesh resume rewind"),
        ("ctl set time.cfl = 4 space.fl", "space.flux="),
        ("view --ki", "--kiosk"),
    ],
)
def test_the_shell_completes(typed, offered):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _fluxrope; echo "${COMPREPLY[@]}"'
    assert (
        output_of("bash", "-c", script, ROOT / "solver/cli/completion.bash", PROGRAM, *typed.split()).strip() == offered
    )
