"""The cache of compiled programs, and compile work that is linear in the number of rules."""

import os
import subprocess
import sys

import pytest

import gp2c
from benchmarks.many_rules import many_rules
from gp2c._compiler import cache, loading
from gp2c._compiler.check import check_program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_checked
from tests.support.counting import count_calls

TEXT = "Main = r!\nr(n, idle: int) [ (1, n) | ] => [ (1, n + 1 # red) | ] interface = {1}\n"
LOAD = "import gp2c; p = gp2c.load('p.gp2'); print(*p.warnings, p.run(gp2c.Graph.read('p.host')))"
HOST, ROOTED = gp2c.Graph.parse("[ (0, 1) | ]"), gp2c.Graph.parse("[ (0(R), 1) | ]")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GP2C_CACHE", "kept")
    (tmp_path / "p.gp2").write_text(TEXT)
    HOST.write("p.host")
    return tmp_path / "kept"


def label(program, host=HOST):
    return program.run(host).nodes[0].label


@pytest.mark.parametrize(
    "command",
    [
        ["-m", "gp2c", "run", "p.gp2", "p.host"],
        ["-m", "gp2c", "p.gp2", "p.host"],
        [
            "-c",
            LOAD,
        ],
    ],
    ids=["run", "york", "load"],
)
def test_a_hit_says_the_same_without_the_parser_or_the_templates(command, folder):
    def run():
        done = subprocess.run(
            [sys.executable, "-X", "importtime", *command], capture_output=True, text=True
        )
        lines = (done.stdout + done.stderr).splitlines()
        imported = {line.rpartition("|")[2].strip() for line in lines if "import time:" in line}
        return [line for line in lines if "import time:" not in line], imported

    (first, imported), (second, imported_again) = run(), run()
    assert first == second and "(0, 2 # red)" in "".join(first) and "`idle`" in "".join(first)
    assert {"textx", "jinja2"} <= imported and not {"textx", "jinja2"} & imported_again


def test_the_key_has_the_text_the_name_the_options_and_the_compiler(folder, monkeypatch):
    assert label(gp2c.load("p.gp2"), ROOTED) == (2,)
    assert label(gp2c.load("p.gp2", reflect_roots=True), ROOTED) == (1,)
    os.rename("p.gp2", "q.gp2")
    assert gp2c.load("q.gp2").warnings[0].file == "q.gp2"
    (folder.parent / "q.gp2").write_text(TEXT.replace("+", "-"))
    assert label(gp2c.load("q.gp2")) == label(gp2c.load("q.gp2")) == (0,)
    assert len(list(folder.iterdir())) == 4
    templates = folder.parent / "templates"
    templates.mkdir()
    monkeypatch.setattr(loading.gp2c_templates, "__path__", [str(templates)])
    for text in ("one", "another"):
        (templates / "file").write_text(text)
        gp2c.load("q.gp2")
    assert len(list(folder.iterdir())) == 6


def test_a_cached_program_can_still_be_explored(folder):
    gp2c.load("p.gp2")
    program = gp2c.load("p.gp2")
    assert program.explore(HOST).results == [program.run(HOST)] and "1 rules" in repr(program)


@pytest.mark.parametrize(
    "damage",
    [lambda data: data[:100], lambda data: b"", lambda data: data.replace(b"rule r", b"rule s")],
)
def test_a_damaged_entry_is_replaced(damage, folder):
    gp2c.load("p.gp2")
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    with pytest.raises(gp2c.LimitExceeded, match="rule r"):
        gp2c.load("p.gp2").run(HOST, max_steps=0)
    assert cache.read_entry(entry.name)


@pytest.mark.parametrize("setting", ["off", "p.gp2", "p.gp2/inside"])
def test_no_usable_folder_costs_only_time(setting, folder, monkeypatch):
    monkeypatch.setenv("GP2C_CACHE", setting)
    assert label(gp2c.load("p.gp2")) == (2,)
    assert sorted(os.listdir()) == ["p.gp2", "p.host"]


def no_home(name):
    raise RuntimeError("could not determine the home directory")


@pytest.mark.parametrize("user_folder", [no_home, "~/.cache/{}".format], ids=["raises", "relative"])
def test_a_user_without_a_home_folder_has_no_cache(user_folder, folder, monkeypatch):
    """platformdirs answers in either way, by its version."""
    monkeypatch.delenv("GP2C_CACHE")
    monkeypatch.setattr("platformdirs.user_cache_dir", user_folder)
    assert label(gp2c.load("p.gp2")) == (2,)
    assert sorted(os.listdir()) == ["p.gp2", "p.host"]


def test_the_entries_used_longest_ago_make_room(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 3500)
    folder.mkdir()
    (folder / "notes.txt").write_bytes(bytes(5000))
    names = [cache.entry_name("test", number) for number in range(4)]
    for age, name in enumerate(names[:3]):
        cache.write_entry(name, bytes(1000))
        os.utime(folder / name, (age, age))
    cache.read_entry(names[0])
    cache.write_entry(names[3], bytes(1000))
    assert set(os.listdir(folder)) == {"notes.txt", names[0], names[2], names[3]}


def test_parallel_runs_share_the_folder(folder):
    command = [sys.executable, "-m", "gp2c", "run", "p.gp2", "p.host"]
    runs = [
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        for _ in range(4)
    ]
    assert all(b"(0, 2 # red)" in each.communicate()[0] for each in runs)
    assert len(os.listdir(folder)) == 1


def all_enable_each_other(count):
    rule = """r{0}(a, b: int) [ (1, a) (2, b) | (e, 1, 2, {0}) ] => [ (1, b) (2, a + 1) | ]
        interface = {{1, 2}} where a < b"""
    names = ", ".join(f"r{number}" for number in range(count))
    return "\n".join([f"Main = {{{names}}}!", *map(rule.format, range(count))])


@pytest.mark.parametrize("write", [many_rules, all_enable_each_other])
@pytest.mark.slow
def test_compiling_takes_linear_work(write):
    def calls(count):
        program = check_program(Sources.alone(Source.of(write(count), "p")))
        return count_calls(lambda: compile_checked(program, Options()))[0]

    assert calls(120) < 3.3 * calls(40)
