import os
import shutil
from pathlib import Path

import pytest

from thermofront.runs import compare, run, sensitivity

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]
TITLE = "<script>console.error('run')</script>"

pytestmark = pytest.mark.skipif(
    not CHROMIUM and os.environ.get("CI") != "true", reason="chromium is not on PATH"
)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    assert CHROMIUM, "CI needs chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET, timeout=300_000)


def orc_run(_):
    changes = ["population=40", "generations=15", "fluid=n-Butane", "objectives=npv"]
    run("orc-biogas", changes=[*changes, f"title={TITLE}"], out="out", jobs=1, quiet=True)
    return "Temperature [°C]"


def campaign(study):
    sweep = {"price": [40, 60], "kind": ["plain", "</script><b>flimsy"]}
    run(study | {"objectives": ["npv"], "sweep": sweep}, out="out", jobs=1, quiet=True)
    return "</script><b>flimsy"


def comparison(study):
    compare(study, ["payback", "npv"], by="kind", out="out", jobs=1)
    return "<i>Shell</i>"


def analysis(study):
    study |= {"uncertainty": {"price": {"sd": 20}}}
    sensitivity(study, break_even="price", map_over="care,ambient", out="out", jobs=1)
    return "Breaks a constraint"


@pytest.mark.parametrize("write", [orc_run, campaign, comparison, analysis])
def test_the_page_draws_offline_without_errors(browser, kiln, write):
    label = write({"problem": kiln, "title": TITLE})
    address = Path("out/report.html").resolve().as_uri()
    page, complaints, requests = browser.new_page(offline=True), [], []
    page.set_default_timeout(300_000)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size({"width": 400, "height": 800})
    page.goto(address)
    page.wait_for_selector("body[data-drawn]")

    assert (complaints, requests) == ([], [address])
    assert page.title() == page.inner_text("h1") == TITLE
    assert page.locator(".plot .cartesianlayer").count() == page.locator("figure").count() > 2
    assert any(
        label in text for text in page.locator(".plot text, .legend button").all_text_contents()
    )
    assert page.locator("a:not([href^='#'])[href], [data-title*='Cloud' i]").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 400
    page.close()
