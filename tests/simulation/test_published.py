"""The examples against published figures, and their regret and outcomes."""

import math

import numpy as np
import pandas as pd
import pytest
from simulations import dam, dams

import lrnimbus_widgets as lrn

RIVER = ["city oxygen", "border oxygen", "fishery return", "city tax"]
LAKE = ["benefit", "phosphorus", "inertia", "reliability"]
POLICY_26 = [0.312439177, 0.585663409, 0.25891933, 0.41523912, 0.786505626, 0.849006196]


def test_the_rivers_ranges():
    session = lrn.Session(lrn.examples.river())
    assert session.ideal[RIVER].tolist() == pytest.approx([6.34, 3.444872, 7.5, 0], abs=1e-5)
    nadir = [4.751, 2.853462, 0.321111, 9.706667]
    assert session.nadir[RIVER].tolist() == pytest.approx(nadir, abs=0.04)


def test_the_rivers_worst_case_and_outcomes():
    river = lrn.examples.river_scenarios()
    middle = river.evaluate({"x": [0.65, 0.65]})
    assert middle.worst[RIVER].tolist() == pytest.approx([2.3237, 2.9398, 4.7763, 0.4782], abs=1e-4)
    clean = river.outcomes(river.evaluate({"x": [1, 1]}))
    assert river.lists_scenarios()
    oxygen = [4.5193, 4.1904, 4.6056, 3.8665, 3.7034, 4.5190]
    assert clean["border oxygen"].tolist() == pytest.approx(oxygen, abs=1e-4)


@pytest.mark.thorough
def test_the_rivers_regret(tmp_path):
    regret, names = lrn.examples.river_scenarios().regret(), [f"{name} regret" for name in RIVER]
    middle = regret.evaluate({"x": [0.65, 0.65]})
    assert middle.worst[names].tolist() == pytest.approx([0.9681, 1.0194, 0.3537, 0.4782], abs=1e-4)
    assert regret.outcomes(middle).max().equals(middle.worst)
    assert middle.worst_case(names[0])["worst"].iloc[0] == middle.worst[names[0]]
    assert "best found" in regret.regret_note
    session = lrn.Session(regret)
    session.robustify(dict.fromkeys(names, math.inf))
    assert session.ideal[names].tolist() == pytest.approx([0.8111, 0, 0, 0], abs=1e-4)
    safest = session.current_phase.corners[regret.names.index(names[0])]
    assert safest.variables["x"][0] == pytest.approx(0.7067, abs=1e-4)
    session.save(tmp_path / "s")
    assert lrn.Session.load(tmp_path / "s").history.equals(session.history)


def test_regret_is_measured_from_decisions_that_are_feasible_in_every_scenario():
    def model(x, xi):
        return dam(x, xi) | {"excess": x[0] - 12 + xi[0]}  # so x ≤ 4

    problem = dams(model, uncertainty=lrn.Scenarios([[5], [8]], [5]), constraints=["excess"])
    regret = problem.regret(["damage"])
    outcomes = regret.outcomes(regret.evaluate({"x": [3]}))
    assert outcomes.to_numpy() == pytest.approx(np.array([[9, 3.1], [9, 9.1]]), abs=1e-5)


def test_regret_over_a_continuous_set_is_refused_with_the_remedy():
    with pytest.raises(lrn.NimbusError, match=r"lrn\.Scenarios\(xi\.sample"):
        dams().regret()


def test_outcomes_are_sampled_from_the_set_and_a_failed_run_is_nan():
    problem = dams(lambda x, xi: dam(x, xi) if not 4 < xi[0] < 4.5 else {})
    with pytest.warns(UserWarning, match=r"of 2,000 runs failed.*ξ = \[4\."):
        outcomes = problem.outcomes(problem.evaluate({"x": [6]}), samples=2000)
    assert outcomes["damage"].isna().mean() == pytest.approx(0.1, abs=0.03)
    assert (outcomes["damage"] > 1.3).mean() == pytest.approx(0.2, abs=0.03)


def test_the_cars_ranges():
    session = lrn.Session(lrn.examples.crashworthiness())
    assert session.ideal.tolist() == pytest.approx([1661.7078225, 6.1428, 0.0394], abs=1e-6)
    assert session.nadir.tolist() == pytest.approx([1695.2002035, 10.7454, 0.264], abs=1e-6)


def run_lake(x, scenarios, traces):
    columns = np.tile(np.array(x, float)[:, None], len(scenarios)), np.transpose(scenarios)
    return pd.DataFrame(lrn.examples.lake(traces=traces).simulator.function(*columns))[LAKE]


def test_the_lake_in_its_typical_scenario():
    typical = [lrn.examples.lake().sets[0].typical]
    careful, careless = (run_lake(x, typical, 10).loc[0] for x in (POLICY_26, [-2, 0.1, 1] * 2))
    assert careful.tolist() == pytest.approx([0.330862, 0.209750, 0.989899, 1], abs=1e-6)
    assert careless.tolist() == pytest.approx([1.734761, 2.319936, 1, 0.05], abs=1e-6)


def test_the_lake_takes_one_decision_as_a_plain_vector():
    lake = lrn.examples.lake()
    outputs = lake.simulator.function(np.array(POLICY_26), lake.sets[0].typical)
    assert outputs["benefit"] == pytest.approx([0.330862], abs=1e-6)


def test_the_lake_against_the_published_results(shared_data):
    tables = shared_data / "tables"
    scenarios = pd.read_csv(tables / "lake_scenarios.csv.gz", index_col="scenario").to_numpy()
    published = pd.read_csv(tables / "lake_results.csv.gz").query("policy == 26")
    expected = published[["benefit", "max_p", "inertia", "reliability"]].to_numpy()
    found = run_lake(POLICY_26, scenarios[:200], 100).to_numpy()
    assert found == pytest.approx(expected[:200], rel=1e-5, abs=1e-6)
