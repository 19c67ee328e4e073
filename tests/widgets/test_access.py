"""What a visitor to a shared dashboard can see and open."""

import socket
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import parse_qs

import psutil
import pytest

import omp
from omp.cli import main
from omp.meeting.file import meeting_text
from omp.meeting.home import home_folder
from omp.meeting.kept_models import keep_model
from omp.meeting.links import Link, link_query, parse_link
from omp.meeting.meeting import Exhibit, Meeting
from omp.model.files import finding
from omp_widgets.report import build_report
from omp_widgets.server import is_host, room_addresses
from omp_widgets.state.access import Access
from omp_widgets.state.arrival import arrive
from omp_widgets.state.store import Store
from omp_widgets.tabs.report.open_page import OpenPage, Origin
from omp_widgets.tabs.trade_offs.sweep_page import SweepPage

VISITOR = Access(visitor=True)


@pytest.fixture
def kept():
    return keep_model(finding.load_model("single-stock"), "mine.csv")


def test_only_localhost_on_this_machine_is_the_host():
    assert is_host("127.0.0.1", "localhost")
    assert not is_host("192.0.2.7", "localhost")
    assert not is_host("127.0.0.1", "laptop")


def test_the_rooms_address_is_that_of_a_working_network(monkeypatch):
    cards = {"lo": "127.0.0.1", "wifi": "192.0.2.7", "cable": "192.0.2.8"}
    addresses = {name: [SimpleNamespace(family=socket.AF_INET, address=address)] for name, address in cards.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {name: SimpleNamespace(isup=name != "cable") for name in cards})
    assert room_addresses(5006) == ["http://192.0.2.7:5006/"]


def test_a_visitor_reads_no_folders():
    message = f"{home_folder() / 'm.json'}: full. See /srv/rules/mine.py and C:\\Users\\x\\a.py, at 1/2 of t/year."
    assert VISITOR.worded(message) == "m.json: full. See mine.py and a.py, at 1/2 of t/year."
    assert Access().worded(message) == message


def test_the_hosts_link_and_meeting_reach_a_visitor_without_folders(kept, tmp_path):
    scenario = omp.load("cmp1").changed({"model.base": str(kept)})
    assert tmp_path.name not in link_query(Link(scenario))
    meeting = Meeting.of([scenario]).keep(Exhibit("other", f"Under {kept}"))
    admitted = VISITOR.admit_meeting(meeting, {})
    assert tmp_path.name not in meeting_text(admitted)
    assert Access().admit_meeting(admitted, {}).scenario.model.base == str(kept)


def files_opened(monkeypatch):
    opened, require_file = [], finding.require_file
    monkeypatch.setattr(finding, "require_file", lambda name: opened.append(name) or require_file(name))
    return opened


def test_no_file_is_opened_because_an_address_or_a_meeting_names_it(kept, tmp_path, monkeypatch):
    private, opened = kept.rename(tmp_path / "private.nc"), files_opened(monkeypatch)
    assert "hasn't been brought in" in arrive({"model.base": [str(private)], "format": ["1"]}, VISITOR).problems
    store = Store(omp.load("cmp1").changed({"sims": 5}), VISITOR)
    store.open(Meeting.of([store.scenario, store.scenario.changed({"model.base": str(private)})]))
    assert "hasn't been brought in" in store.message
    assert not opened


@pytest.mark.parametrize("presets", [["cmp1"], ["cmp1", "stress-high-mortality"]])
def test_no_file_is_opened_because_a_sweep_names_it(kept, tmp_path, monkeypatch, presets):
    private, grid = kept.rename(tmp_path / "private.nc"), tmp_path / "grid.nc"
    sweep = ["sweep", *presets, "--sims", "5", "--workers", "1", "--vary", "rule.beta=0.1,0.2", "-o", str(grid)]
    assert main([*sweep, "--set", f"model.base={private}"]) == 0
    opened, store = files_opened(monkeypatch), Store(omp.load("cmp1").changed({"sims": 5}), VISITOR)
    page = SweepPage(store)
    page._uploaded("grid.nc", grid.read_bytes())
    page._load(0)
    assert "hasn't been brought in" in store.message
    assert not opened


def test_a_report_gives_a_visitor_no_claim_to_a_model_that_another_brought_in(kept):
    scenario = omp.load("cmp1").changed({"sims": 5})
    report = build_report(Meeting.of([scenario.changed({"model.base": str(kept)})])).html.encode()
    visitor, host = Store(scenario, VISITOR), Store(scenario)
    for store in (visitor, host):
        OpenPage(store, Origin(store))._uploaded("theirs.html", report)
    assert f"needs {kept.name}. Bring it in on the Model tab first." in visitor.message
    assert (visitor.scenario.model.base, visitor.meeting.names) == ("om1", [])
    assert Path(host.scenario.model.base) == kept


@pytest.mark.parametrize("limit", [0.2, 0.21, 0.3])
def test_a_link_keeps_the_risk_limit_under_the_other_definition(limit):
    scenario = omp.Scenario().changed({"risk.measure": "ever", "risk.sardine_limit": limit})
    risk = parse_link(parse_qs(link_query(Link(scenario)))).scenario.risk
    assert (risk.measure, risk.sardine_limit) == ("ever", limit)
