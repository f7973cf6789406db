import json
from dataclasses import replace

import numpy as np
import pytest

import sinrpower as sp
from sinrpower.cli import main
from sinrpower.io import check_result

NETWORK = sp.Network([[1, 0.1], [0.2, 1], [0.5, 0.1]], 0.01, [1, 2])
STEPPED = NETWORK.replace(rate_model=sp.McsTable([0, 18, 40], [6, 24, 54]))
TDMA = sp.solve(NETWORK, "tdma")


def changed(name, index, value, result=TDMA):
    array = getattr(result, name).copy()
    array[index] = value
    return replace(result, **{name: array})


@pytest.mark.parametrize("utility", ["log1p", "log", "sum", "max_min", sp.AlphaFair(3)])
@pytest.mark.parametrize("method", ["auto", "full_power", "tdma"])
@pytest.mark.parametrize("network", [NETWORK, STEPPED], ids=["shannon", "mcs"])
def test_what_solve_returns_is_sound(network, method, utility):
    assert check_result(network, sp.solve(network, method, utility=utility)) == []


@pytest.mark.parametrize(
    ("network", "result", "problem"),
    [
        (NETWORK, changed("shares", 0, 0.5), "shares sum to 1.16"),
        (NETWORK, changed("shares", 0, -0.5), "Slot 0 has the share -0.5"),
        (NETWORK, changed("power", (0, 0), np.nan), "is not a power"),
        (NETWORK, changed("power", (0, 0), 1.001), "'AP0', 1.001, is above p_max 1"),
        (NETWORK, changed("power", (0, 1), 1), "sent to no station"),
        (NETWORK, changed("power", (0, 0), 0), "cannot serve"),
        (NETWORK, changed("stations", (0, 0), 1), "'STA1', which is not one of its stations"),
        (NETWORK, changed("stations", (0, 0), 9), "station 9"),
        (NETWORK, changed("rates", 2, TDMA.rates[2] * 1.000001), "Station 'STA2' gets"),
        (NETWORK, replace(TDMA, utility=TDMA.utility + 1e-6), "The utility is"),
        (NETWORK, replace(TDMA, upper_bound=1.0), "below the utility"),
        (NETWORK, replace(TDMA, gap=0.0), "The gap"),
        (NETWORK, replace(TDMA, status="optimal"), "above tol"),
        (NETWORK, replace(TDMA, time_sharing=False), "without time sharing"),
        (NETWORK, replace(changed("power", (0, 0), 0.3), levels=4), "not one of the 4 levels"),
        (NETWORK.replace(p_min=0.5), changed("power", (0, 0), 0.3), "below p_min 0.5"),
        (NETWORK.replace(power_steps=[1, 1.5]), TDMA, "not one of the power steps"),
        (NETWORK.replace(min_rate=[0, 2, 0]), TDMA, "below its minimum rate 2"),
        (NETWORK.replace(noise=0.02), TDMA, "(and 2 more like it)"),
        (NETWORK.replace(names=["AP0", "b"]), TDMA, "AP1 against b"),
        (sp.Network([[1]], 1, 1), TDMA, "1 APs and 1 stations"),
        (STEPPED, TDMA, "has MCS rates"),
        (STEPPED, changed("mcs", (0, 0), 2, sp.solve(STEPPED, "tdma")), "gives MCS 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_fault_is_named(network, result, problem):
    assert problem in "\n".join(check_result(network, result))


def test_the_command_exits_with_the_verdict(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.csv").write_text("station,AP1,AP2\na,-50,-70\nb,-75,-55\n")
    sp.solve(sp.read_network("site.csv", noise_dbm=-90), "tdma").save("plan.json")
    assert main(["check", "site.csv", "plan.json", "--noise-dbm", "-90"]) == 0
    assert capsys.readouterr().out.startswith("OK")
    assert main(["check", "site.csv", "plan.json", "--json"]) == 1
    assert "Station 'a' gets" in json.loads(capsys.readouterr().out)["problems"][0]
    assert main(["check", "site.csv", "site.csv"]) == 2
