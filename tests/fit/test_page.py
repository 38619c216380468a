"""The HTML page, in headless Chromium."""

import os
import shutil

import numpy as np
import pandas as pd
import pytest
from fit.cases import fitted
from playwright.sync_api import expect, sync_playwright

import pylpcm
from pylpcm.cli import main

HOSTILE = [
    "</script><script>window.ran = 1</script>",
    '<img src="x" onerror="window.ran = 1">',
    "<b>Zoë</b> & $x$ %{y} <!--",
]


@pytest.fixture(scope="module")
def browser():
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    if not (program := next(filter(None, found), None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def opened(browser):
    """Open a file offline, and fail on any error, or any request but for the file itself."""
    context, faults = browser.new_context(offline=True), []

    def open_file(path):
        page = context.new_page()
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda asked: asked.url != path.as_uri() and faults.append(asked.url))
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]", timeout=120_000)
        return page

    yield open_file
    context.close()
    assert faults == []


def find_and_hover(page, text):
    """Search for an actor, which centres the map on it, and point there."""
    page.fill("#search", text)
    page.press("#search", "Enter")
    page.wait_for_function("element('map').layout.xaxis.autorange === false")
    box = page.locator("#map .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)


def actors(page, part):
    return page.evaluate(f"element('map').data[2].{part}")


def test_hover_search_switch_and_recolour(opened, tmp_path):
    monks = pylpcm.datasets.monks()
    names = [*HOSTILE, *monks.names[3:]]
    vertices = pd.DataFrame({"<i>side</i>": HOSTILE * 6, "secret": "confidential"}, names)
    matrix = pd.DataFrame(monks.to_numpy(), names, names)
    network = pylpcm.as_network(matrix, vertices=vertices)
    fit = fitted("~ euclidean(d=2, G=1:6)  # <b>", 2000, data=network)
    fit.to_html(path := tmp_path / "fit.html", attributes=["<i>side</i>"])
    assert "confidential" not in path.read_text(encoding="utf-8")
    page = opened(path)
    expect(page.locator("h1")).to_contain_text("# <b>")
    expect(page.locator(".verdict").last).to_contain_text("Fit of the model")
    bars = page.evaluate("element('posterior-G').data[0].y")
    assert bars == pytest.approx(fit.posterior_G()["probability"][: len(bars)], abs=1e-4)

    assert actors(page, "x") == pytest.approx(fit.layout()["Z1"], abs=1e-3)
    find_and_hover(page, "zoe")
    expect(page.locator("#found")).to_contain_text("1 match")
    expect(page.locator("#tip strong")).to_have_text(HOSTILE[2])
    expect(page.locator("#tip")).to_contain_text(f"cluster: {fit.clusters().iloc[2]}")

    page.select_option("#G", "4")
    expect(page.locator("#caption")).to_contain_text("G = 4")
    assert actors(page, "x") == pytest.approx(fit.layout(4)["Z1"], abs=1e-3)
    page.select_option("#colour", label="<i>side</i>")
    expect(page.locator("#key span")).to_have_count(3)
    assert pd.factorize(np.array(actors(page, "marker.color")))[0].tolist() == [0, 1, 2] * 6
    assert page.evaluate("[window.ran, document.querySelector('img, b')]") == [None, None]


def test_the_command_writes_a_page_with_both_posteriors(opened, tmp_path):
    path = tmp_path / "fit.html"
    run = ["--sample-size", "200", "--burnin", "200", "--interval", "1", "--seed", "1", "--quiet"]
    main(["fit", "monks", "-d", "1:2", *run, "--html", str(path)])
    expect(opened(path).locator(".posterior .bars")).to_have_count(2)


def test_a_model_without_positions_has_no_map(opened, tmp_path):
    fitted("monks ~ rreceiver", 40).to_html(path := tmp_path / "fit.html")
    page = opened(path)
    expect(page.locator("#explorer")).to_be_hidden()
    expect(page.locator(".verdict").first).to_contain_text("UNRELIABLE")


@pytest.mark.validation
def test_ten_thousand_actors(opened, tmp_path):
    ends = np.random.default_rng(1).integers(10_000, size=(50_000, 2))
    ties = pd.DataFrame(ends[ends[:, 0] < ends[:, 1]]).drop_duplicates().map("actor {}.".format)
    network = pylpcm.as_network(ties.set_axis(["from", "to"], axis=1), directed=False)
    fit = fitted(
        "~ euclidean(d=2, G=3)",
        40,
        data=network,
        control=pylpcm.control_ergmm(40, 40, 1, 2, likelihood="approximate"),
    )
    fit.to_html(path := tmp_path / "fit.html")
    page = opened(path)
    assert len(actors(page, "x")) == network.n
    find_and_hover(page, "actor 4321.")
    expect(page.locator("#tip strong")).to_have_text("actor 4321.")
