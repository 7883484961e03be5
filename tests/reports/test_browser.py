"""The pages, in headless Chromium."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import pytest

from hingeline.data import load_case
from hingeline.runners import check

PROBE = """<script>
const faults = [];
addEventListener("error", event => faults.push(event.message));
addEventListener("load", () => {
  const ends = () => [...document.querySelectorAll("line")].map(line => +line.getAttribute("x1")).sort();
  const svg = document.querySelector(".scene svg"), before = ends();
  const send = (type, x) => svg.dispatchEvent(new PointerEvent(type, {clientX: x, bubbles: true}));
  send("pointerdown", 0); send("pointermove", 120 * Math.PI / 4);
  const turned = ends();
  send("pointerup", 0); send("pointermove", 300);
  document.title = JSON.stringify({
    faults, before, turned, released: ends(),
    names: [...svg.querySelectorAll("text")].map(text => text.textContent),
    pictures: [...document.images].map(image => image.naturalWidth),
    fetched: performance.getEntriesByType("resource").map(entry => entry.name),
    overflow: document.documentElement.scrollWidth > innerWidth,
    first: document.querySelector("section").innerText,
  });
});
</script>"""
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --dump-dom"
)
ODD = "</script><b>'\""


@pytest.fixture
def opened(need, tmp_path):
    need(browser := shutil.which("chromium"), "Chromium (Debian: chromium)")

    def probe(page):
        page.write_text(page.read_text("utf-8").replace("<head>", f"<head>{PROBE}"), "utf-8")
        flags = [*FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}"]
        flags += ["--no-sandbox"] * (os.geteuid() == 0)  # Its sandbox cannot start as root.
        run = subprocess.run([browser, *flags, page.as_uri()], capture_output=True, text=True, timeout=240)
        return json.loads(unescape(re.search("<title>(.*?)</title>", run.stdout)[1]))

    return probe


def test_a_space_truss_turns_with_the_pointer_in_a_page_that_fetches_nothing(opened, tmp_path):
    case = load_case("twenty-five-bar")
    nodes = case.nodes
    nodes.loc[len(nodes)] = {"node": ODD, "x": 0, "y": 0, "z": 50}
    supports = case.supports
    supports.loc[len(supports)] = {"node": ODD, "fixed": "x y z"}
    case = case.with_tables(nodes=nodes, supports=supports)
    check(case, dict.fromkeys(case.members["group"], 3.0)).save(tmp_path / "out")
    page = opened(tmp_path / "out" / "report.html")
    assert (page["faults"], page["fetched"], page["overflow"]) == ([], [], False)
    assert len(page["before"]) == 25
    assert page["before"] != page["turned"] == page["released"]
    assert page["names"] == list(nodes["node"])
    assert len(page["pictures"]) == 2 and all(page["pictures"])
    assert page["first"].startswith("Warnings") and ODD in page["first"]
