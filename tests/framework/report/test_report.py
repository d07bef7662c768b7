"""The report, as files and in a browser."""

import csv
import os
import shutil

import numpy as np
import pandas as pd
import pytest

import ent
from ent.report import report_runs
from scoring_cases import WAVE, dataset, grid

MARKUP, FORMULA = '<b id="bold">$x_{1$ & "y"</b>', "=1+2"
MEANS = np.array([[1.0, 2.0], [3.0, 6.0]])


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    rain = grid(MEANS, WAVE[:6], name="pr", units="mm d-1")
    runs = {
        name: grid(size * MEANS, WAVE[:6]).assign(pr=rain["pr"])
        for name, size in ((MARKUP, 1), (FORMULA, 2))
    }
    return report_runs(
        runs,
        tmp_path_factory.mktemp("report") / "new folder",
        grid(MEANS, WAVE[:6]),
        title=MARKUP,
        variables=["gpp"],
        tables={MARKUP: pd.DataFrame({FORMULA: ["@name", MARKUP], "value": [-1.5, np.nan]})},
        relationships={"pr": rain},
    )


def test_names_stay_text_in_the_csv_files(index):
    with (index.parent / "scores.csv").open() as stream:
        scores = {(r["model"], r["dataset"], r["name"]): r["value"] for r in csv.DictReader(stream)}
    assert float(scores[f"'{FORMULA}", "Observations", "spatial_score"]) == pytest.approx(0.64)
    assert float(scores[MARKUP, "", "overall_score"]) == 1
    (table,) = index.parent.glob("table-*.csv")
    assert table.read_text().splitlines()[:2] == [f"'{FORMULA},value", "'@name,-1.5"]


def test_pages_name_nothing_outside_the_folder(index):
    pages = [each.read_text() for each in index.parent.glob("*.html")]
    assert len(pages) == 3
    assert not any(text in page for page in pages for text in ("://", "<script", MARKUP))


def test_anothers_index_is_not_overwritten(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(ent.FileError, match="would be lost"):
        report_runs({"run": dataset(WAVE)}, tmp_path)
    assert (tmp_path / "index.html").read_text() == "mine"


@pytest.fixture
def browser(tmp_path):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not chromium or not driver:
        pytest.skip("chromium and chromedriver are not both on PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    quiet = ("gpu", "quic", "background-networking", "component-update", "sync", "dev-shm-usage")
    flags = [
        "headless",
        "no-first-run",
        f"user-data-dir={tmp_path}",
        *(f"disable-{x}" for x in quiet),
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("no-sandbox")
    for flag in flags:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


def test_a_browser_follows_every_link(index, browser):
    files = {each.as_uri() for each in index.parent.iterdir()}
    waiting, seen = [index.as_uri()], set()
    while waiting:
        browser.get(waiting.pop())
        seen.add(browser.current_url)
        widths, links = browser.execute_script(
            "return [[...document.images].map(i => i.naturalWidth),"
            " [...document.links].map(a => a.href.split('#')[0])]"
        )
        assert min(widths) > 0
        assert set(links) <= files
        assert MARKUP in browser.find_element("tag name", "header").text
        assert not browser.find_elements("id", "bold")
        waiting += {each for each in links if each.endswith(".html")} - seen - set(waiting)
    assert seen == {each for each in files if each.endswith(".html")}

    browser.get(index.as_uri())
    browser.find_elements("css selector", "#scorecard td.score a")[1].click()
    assert browser.title == f"Gross primary production: {FORMULA}"
    headings = {each.text for each in browser.find_elements("tag name", "h3")}
    assert {"Through time", "Taylor diagram", "Maps", "Relationship with pr"} <= headings
    assert browser.get_log("browser") == []
