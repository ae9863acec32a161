import pickle
import random

import numpy as np
import pytest

from flowsheets import Flowsheet, solver
from units.basic import Cooler, Heater, Mixer, Sink, Source, Splitter, Valve
from units.compression import MultistageCompressor
from units.core import Fraction, Inlet, InputError, Outlet, Output, Power, Solved, SolveError, Unit, mix


def wired(units, connections):
    sheet = Flowsheet()
    for name, unit in units:
        sheet.add(name, unit)
    for connection in connections:
        sheet.connect(*connection.split())
    return sheet


def recycle(share=0.999):
    units = {
        "feed": Source(species="Ar", molar_flow=1),
        "mixer": Mixer(),
        "split": Splitter(fraction=share),
        "purge": Sink(),
    }
    wires = [
        "feed.outlet mixer.inlet",
        "mixer.outlet split.inlet",
        "split.branch mixer.inlet",
        "split.outlet purge.inlet",
    ]
    return wired(units.items(), wires)


TWO_LOOPS = {
    "feed": Source(composition={"H2": 0.9, "Ar": 0.1, "N2": 0}, molar_flow=2, pressure="10 bar"),
    "first": Mixer(),
    "compressor": MultistageCompressor(outlet_pressure="30 bar", stages=1),
    "second": Mixer(),
    "heater": Heater(duty="5 kW"),
    "inner": Splitter(fraction=0.5),
    "outer": Splitter(fraction=0.8),
    "valve": Valve(outlet_pressure="10 bar"),
    "idle": Splitter(fraction=0),
    "idle_cooler": Cooler(temperature="5 degC"),
    "nothing": Sink(),
    "product": Sink(),
}
TWO_LOOP_WIRES = [
    "feed.outlet first.inlet",
    "first.outlet compressor.inlet",
    "compressor.outlet second.inlet",
    "second.outlet heater.inlet",
    "heater.outlet inner.inlet",
    "inner.branch second.inlet",
    "inner.outlet outer.inlet",
    "outer.branch valve.inlet",
    "valve.outlet first.inlet",
    "outer.outlet idle.inlet",
    "idle.branch idle_cooler.inlet",
    "idle_cooler.outlet nothing.inlet",
    "idle.outlet product.inlet",
]


def test_an_inert_recycled_999_times():
    streams = recycle().solve().streams
    assert streams["split.branch"].molar_flow == pytest.approx(999, rel=1e-6)
    assert streams["split.outlet"].molar_flow == pytest.approx(1, rel=1e-6)


def test_two_recycles_and_an_idle_branch():
    result = wired(TWO_LOOPS.items(), TWO_LOOP_WIRES).solve()
    streams = result.streams
    assert streams["heater.outlet"].molar_flow == pytest.approx(2 / 0.2 / 0.5, rel=1e-8)
    assert streams["idle.outlet"].flow("Ar") == pytest.approx(0.2, rel=1e-8)
    assert all(stream.flow("N2") == 0 and np.isfinite(stream.temperature) for stream in streams.values())
    assert (result["nothing.mass_flow"], result["idle_cooler.duty"]) == (0, 0)


def test_the_answer_depends_neither_on_wiring_order_nor_on_history():
    expected = wired(TWO_LOOPS.items(), TWO_LOOP_WIRES).solve().to_dict()
    for seed in range(20):
        shuffled = [
            random.Random(seed).sample(items, len(items)) for items in (list(TWO_LOOPS.items()), TWO_LOOP_WIRES)
        ]
        sheet = wired(*shuffled)
        assert sheet.solve().to_dict() == expected
    with pytest.raises(InputError):
        sheet.solve({"compressor.outlet_pressure": "2 bar"})
    assert sheet.solve().to_dict() == expected


def test_a_recycle_with_no_way_out_fails_and_spares_its_neighbours():
    with pytest.raises(SolveError, match="does not settle"):
        recycle(1.0).solve()
    result = recycle().solve({"split.fraction": [0.5, 1.0, -0.1, 0.9]})
    assert list(result.ok) == [True, False, False, True]
    assert result.status[2] == "split.fraction: this must be at least 0 and at most 1."
    np.testing.assert_allclose(result["purge.molar_flow"], [1, np.nan, np.nan, 1], rtol=1e-8)


def compression(**settings):
    units = {
        "feed": Source(species="H2", pressure="20 bar"),
        "compressor": MultistageCompressor(**settings),
        "out": Sink(),
    }
    return wired(units.items(), ["feed.outlet compressor.inlet", "compressor.outlet out.inlet"])


def test_over_and_under_specification_are_named_together():
    with pytest.raises(InputError) as raised:
        compression(outlet_pressure="400 bar", pressure_ratio=3).check()
    assert "outlet_pressure and pressure_ratio are given together" in str(raised.value)
    assert "feed.mass_flow: this is missing" in str(raised.value)


def test_a_specification_is_met_at_each_point_or_fails_there():
    sheet = compression(outlet_pressure="400 bar", motor_efficiency=0.9)
    work = sheet.solve({"feed.mass_flow": 1})["compressor.power"]
    sheet.specify("s", vary="feed.mass_flow", until="compressor.power", equals=([50, 200, 9e3], "kW"), between=(0, 0.1))
    result = sheet.solve()
    np.testing.assert_allclose(result["feed.mass_flow"], [50e3 / work, 200e3 / work, np.nan], rtol=1e-8)
    assert "no value of feed.mass_flow brings compressor.power to its target" in result.status[2]


def test_a_specification_and_a_recycle_converge_together():
    sheet = wired(TWO_LOOPS.items(), TWO_LOOP_WIRES)
    sheet.specify("warm", vary="heater.duty", until="product.temperature", equals="90 degC")
    result = sheet.solve()
    product, feed = result.streams["idle.outlet"], result.streams["compressor.outlet"]
    assert product.temperature == pytest.approx(363.15, abs=1e-6)
    assert result["heater.duty"] == pytest.approx(5 * product.enthalpy - feed.enthalpy, rel=1e-7)


class Meter(Unit):
    inlet, outlet, outputs = Inlet(), Outlet(), {"flow": Output("mol/s")}

    def solve(self, inlet):
        return Solved({"flow": inlet.molar_flow}, outlet=inlet)


def test_hard_points_of_a_recycle_without_pressure_loss_keep_the_pressure_of_its_feed():
    units = {
        "feed": Source(composition={"H2": 0.9, "H2O": 0.1}, molar_flow=1, pressure="5 bar"),
        "mix": Mixer(),
        "heat": Heater(duty=0),
        "meter": Meter(),
        "split": Splitter(fraction=0.5),
        "cool": Cooler(temperature=320),
        "out": Sink(),
    }
    wires = ["feed.outlet mix.inlet", "mix.outlet heat.inlet", "heat.outlet meter.inlet", "meter.outlet split.inlet"]
    wires += ["split.branch cool.inlet", "cool.outlet mix.inlet", "split.outlet out.inlet"]
    sheet = wired(units.items(), wires)
    fraction, feed, duty, mixed, flow = np.array(
        [  # Newton solves the first two from far away, and leaves the others to scipy
            [0.1, 349.56, 2414.76, 324.99, 22.81],
            [0.13, 352.63, 7030.28, 341.95, 14.49],
            [0.76, 345.05, 3263.94, 333.79, 21.63],
            [0.47, 377.47, 5300.57, 332.29, 20.73],
            [0.63, 376.23, 2683.28, 322.2, 25.6],
        ]
    ).T
    sheet.specify("mixed", vary="cool.temperature", until="mix.temperature", equals=mixed, between=[275, 600])
    sheet.specify("flow", vary="split.fraction", until="meter.flow", equals=flow, between=[0, 0.999])
    result = sheet.solve({"split.fraction": fraction, "feed.temperature": feed, "heat.duty": duty})
    np.testing.assert_allclose(result["out.pressure"], 5e5, rtol=1e-9)
    np.testing.assert_allclose(result["split.fraction"], 1 - 1 / flow, rtol=1e-7)


@pytest.mark.parametrize("pressure", [3e5, 8e5])
def test_a_specification_may_move_a_recycle_s_pressure_only_where_something_fixes_it(pressure):
    def sheet(returning):
        units = {
            "feed": Source(species="Ar", molar_flow=1, pressure="5 bar"),
            "mixer": Mixer(),
            "split": Splitter(fraction=0.5),
            "back": returning,
            "compressor": MultistageCompressor(outlet_pressure="30 bar", stages=1),
            "out": Sink(),
        }
        wires = ["feed.outlet mixer.inlet", "mixer.outlet split.inlet", "split.branch back.inlet"]
        wires += ["back.outlet mixer.inlet", "split.outlet compressor.inlet", "compressor.outlet out.inlet"]
        made = wired(units.items(), wires)
        power = made.solve({"feed.pressure": pressure})["compressor.power"]
        made.specify("s", vary="feed.pressure", until="compressor.power", equals=power, between=(1e5, 15e5))
        return made

    fixed = sheet(MultistageCompressor(outlet_pressure="20 bar", stages=1))
    assert fixed.solve()["feed.pressure"] == pytest.approx(pressure, rel=1e-7)
    try:
        found = sheet(Meter()).solve()["feed.pressure"]
    except SolveError as error:
        assert "nothing fixes this recycle's pressure" in str(error)
    else:
        assert found == pytest.approx(pressure, rel=1e-5)


def test_a_specification_started_at_its_answer_takes_its_scale_from_deferred_results_too():
    class Balance(Unit):
        size: Fraction = 0.5**0.5
        outputs = {"excess": Output("kW"), "duty": Output("kW")}

        def solve(self):
            return Solved({"excess": 2e6 * self.size**2 - 1e6, "duty": self.defer(lambda: 2e6 * self.size**2)})

    sheet = wired([("unit", Balance())], [])
    sheet.specify("s", vary="unit.size", until="unit.excess", equals="0 kW", between=[0.1, 1])
    assert sheet.solve()["unit.duty"] == pytest.approx(1e6)


def test_a_unit_may_have_ports_of_its_own():
    class Joint(Unit):
        def __init__(self, count):
            super().__init__()
            self.ports = {f"in{number}": Inlet() for number in range(count)} | {"outlet": Outlet()}

        def solve(self, **given):
            return Solved(outlet=mix(given.values()))

    feeds = [(f"feed{number}", Source(species="Ar", molar_flow=number + 1)) for number in range(2)]
    wires = ["feed0.outlet joint.in0", "feed1.outlet joint.in1", "joint.outlet out.inlet"]
    result = wired([*feeds, ("joint", Joint(2)), ("out", Sink())], wires).solve()
    assert result.streams["joint.outlet"].molar_flow == pytest.approx(3)


def test_a_specification_must_point_downstream():
    sheet = compression(outlet_pressure="400 bar").with_inputs({"feed.mass_flow": 1})
    sheet.specify("s", vary="compressor.outlet_pressure", until="feed.pressure", equals="3 bar")
    with pytest.raises(InputError, match="nothing leads from compressor to feed"):
        sheet.check()


@pytest.mark.parametrize(
    ("wires", "message"),
    [
        (["feed.outlet valve.inlet"], "valve.outlet: this port is open"),
        (["valve.outlet out.inlet"], "valve.inlet: this port is open"),
        (["feed.outlet valve.inlett"], 'Did you mean "inlet"'),
        (["feed.outlet valve.outlet"], "cannot be connected"),
        (["feed.outlet valve.inlet", "feed.outlet out.inlet"], "Splitter"),
        (["feed.outlet out.inlet", "valve.outlet out.inlet"], "Mixer"),
    ],
)
def test_bad_wiring_is_named(wires, message):
    units = {"feed": Source(species="H2", mass_flow=1), "valve": Valve(pressure_drop=0), "out": Sink()}
    with pytest.raises(InputError, match=message):
        wired(units.items(), wires).solve()


class Leaky(Unit):
    lost_share: Fraction = 0
    lost_heat: Power = 0
    inlet = Inlet()
    outlet = Outlet(optional=True)

    def solve(self, inlet):
        kept = inlet.scaled(1 - self.lost_share)
        return Solved(outlet=kept.at(enthalpy=kept.enthalpy - self.lost_heat))


@pytest.mark.parametrize(("leak", "kind"), [({"lost_share": 1e-5}, "elements"), ({"lost_heat": "5 W"}, "energy")])
def test_the_audit_fails_a_leaky_unit_even_behind_megawatts_of_formation_enthalpy(leak, kind):
    units = {"feed": Source(species="H2O", mass_flow="10 kg/s"), "pipe": Leaky(**leak)}
    with pytest.raises(SolveError, match=f"pipe: the balance of {kind} is off"):
        wired(units.items(), ["feed.outlet pipe.inlet"]).solve()


def test_chunks_and_shapes_do_not_change_the_answer(monkeypatch):
    sheet = compression(outlet_pressure="400 bar")
    inputs = {"feed.mass_flow": [[0.01], [0.02]], "feed.pressure": ([5, 20, 100, 500], "bar")}
    whole = sheet.solve(inputs)
    monkeypatch.setattr(solver, "CHUNK_POINTS", 3)
    chunked = sheet.solve(inputs)
    assert whole.shape == (2, 4)
    np.testing.assert_allclose(chunked["compressor.sec"], whole["compressor.sec"], rtol=1e-12)
    assert chunked.status.tolist() == whole.status.tolist()


def test_flowsheets_and_results_pickle():
    sheet = pickle.loads(pickle.dumps(recycle(0.5)))
    result = pickle.loads(pickle.dumps(sheet.solve()))
    assert result.stream_table().set_index("stream").loc["mixer.outlet", "molar_flow [mol/s]"] == pytest.approx(2)
