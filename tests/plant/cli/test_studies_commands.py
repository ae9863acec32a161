import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pint
import pytest

from plant import shipped_studies

HEAVY = ("CoolProp", "cantera", "matplotlib", "statsmodels", "numba")


def python(code, folder=None):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=folder, check=False)


def test_list_names_everything_that_ships(cli):
    assert [line.split()[0] for line in cli("list").out.splitlines()] == list(shipped_studies())


def test_a_copy_runs_like_its_original_and_is_never_overwritten(cli):
    assert cli("new", "compression", "mine.toml").status == 0
    assert cli("run", "mine.toml", "--json").out == cli("run", "compression", "--json").out
    assert (cli("new", "compression", "bare").status, cli("run", "bare", "--json").status) == (0, 0)
    Path("mine.toml").write_text("edited")
    assert (cli("new", "compression", "mine.toml").status, Path("mine.toml").read_text()) == (2, "edited")


def test_run_prints_a_summary_and_writes_tables_and_plots(cli):
    ran = cli("run", "hydrogen-plant", "--out", "out")
    assert all(word in ran.out for word in ("plant.sec", "kWh/kg", "compressor", "Sources"))
    assert {"streams.csv", "heat.csv", "sec.png", "efficiency.png", "heat.png"} <= {
        p.name for p in Path("out").iterdir()
    }
    assert pd.read_csv("out/curves.csv").columns[0] == "plant.load [1]"


def test_json_is_only_json_with_units_that_pint_reads(cli):
    document = json.loads(cli("run", "hydrogen-plant", "--json").out)
    assert (list(document), list(Path().iterdir())) == (["results", "warnings"], [])
    read = {name: pint.Quantity(item["value"] or 0, item["unit"]) for name, item in document["results"].items()}
    assert (read["plant.sec"] * read["plant.hydrogen"]).to("MW").magnitude == pytest.approx(10)


def test_what_is_undefined_is_null(cli):
    assert cli("run", "alkaline-stack", "--set", "stack.current=0 A", "--json").value("stack.sec") is None


@pytest.mark.parametrize(
    ("study", "setting", "status", "message"),
    [
        (
            "compression",
            "compressor.outlet_pressure=400",
            2,
            'compressor.outlet_pressure: "400" has no unit. Write "400 bar"',
        ),
        ("compression", "compressor.outlet_pressure=400 kg", 2, "is not a pressure"),
        ("compression", "compressor.outlet_pressure=10 bar", 2, "below the inlet's 30 bar"),
        ("compression", "feed.mass_flow=-1 kg/h", 2, "feed.mass_flow: -1 kg/h is not possible"),
        ("compression", "compresor.stages=3", 2, 'Did you mean "compressor.stages"'),
        ("compression", "compressor.stages=2.5", 2, "whole number"),
        ("compression", "compressor.stages", 2, "NAME=VALUE"),
        ("alkaline-stack", "stack.parameters=sanchez2018", 2, 'Did you mean "sanchez-2018"'),
        ("hydrogen-plan", "plant.load=1", 2, 'Did you mean "hydrogen-plant"'),
        ("missing.toml", "plant.load=1", 2, "cannot be read"),
        ("hydrogen-plant", "plant.load=0", 1, "does not cover the auxiliaries"),
    ],
)
def test_a_failure_is_one_message_and_writes_nothing(cli, study, setting, status, message):
    ran = cli("run", study, "--set", setting)
    assert (ran.status, ran.out, ran.err.count("\n"), list(Path().iterdir())) == (status, "", 1, [])
    assert message in ran.err


def test_imports_and_help_load_nothing_heavy():
    ran = python(f"""
import sys, units, flowsheets, plant, validation
from plant.cli import build_app
from units.core.registry import unit_types
list(unit_types())
build_app()(["--help"], standalone_mode=False)
print([name for name in {HEAVY} if name in sys.modules])""")
    assert ran.stdout.splitlines()[-1] == "[]", ran.stderr


def test_a_warm_run_needs_nothing_heavy_but_its_kernels(cli):
    assert cli("run", "hydrogen-plant", "--json").status == 0
    ran = python(f"import sys, plant; plant.load_study('hydrogen-plant').run(); print(set({HEAVY}) & set(sys.modules))")
    assert ran.stdout.strip() == "{'numba'}", ran.stderr


def test_a_users_own_units_file_is_named_as_the_trouble(tmp_path):
    (tmp_path / "units.py").write_text("")
    assert 'units.py hides the package "units" of h2plant' in python("import plant", tmp_path).stderr


def test_setting_what_a_specification_finds_is_pointed_out(cli):
    ran = cli("run", "hydrogen-plant", "--set", "lye_cooler.temperature=50 degC", "--json")
    assert ran.value("lye_cooler.temperature") > 55
    assert "specifications.stack_temperature finds lye_cooler.temperature" in ran.err
