"""The report in Chromium: `make test-browser`. The variable CHROMIUM can name the program."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from tests.output.reports.helpers import ODD_LABELS, gmpb, ladder, short, stored

pytestmark = pytest.mark.browser

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--allow-file-access-from-files"),
)
# The report allows no script, so a page around it uses it as a reader would and notes what it sees.
READER = """<!DOCTYPE html><meta charset="utf-8"><pre id="seen"></pre>
<script>
function look(frame) {
  const view = frame.contentWindow, page = view.document;
  const all = selector => [...page.querySelectorAll(selector)];
  const visible = selector => all(selector).filter(each => each.checkVisibility());
  const onFirstScreen = each => [each.tagName, each.getBoundingClientRect().bottom < 800];
  const opening = visible(".verdict, img, table").map(onFirstScreen);
  const closed = page.body.innerText;
  all("summary").forEach(summary => summary.click());
  document.getElementById("seen").textContent = JSON.stringify({
    images: all("img").map(image => image.naturalWidth > 0 && image.height > 0),
    fetched: view.performance.getEntriesByType("resource").map(entry => entry.name),
    scripts: page.scripts.length,
    headings: all("#summary-e_bbc thead th").map(cell => cell.textContent),
    best: all("#summary-e_bbc .best strong").map(c => [c.innerText, view.getComputedStyle(c).fontWeight]),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    hidden: all(".scroll").map(box => box.scrollWidth - box.clientWidth),
    scales: all("img").map(image => image.width / image.naturalWidth),
    closed: closed,
    opening: opening,
    opened: page.body.innerText,
  });
}
</script>
<iframe src="report.html" width="WIDTH" height="800" onload="look(this)"></iframe>
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    runs = ladder(ODD_LABELS, [short(name) for name in ("f1", "f2", "f3")], seeds=9)
    gmpb("report", stored(runs, folder / "results"), "--out", folder / "report.html")
    return folder


@pytest.fixture(scope="module", params=[1280, 375], ids=["desktop", "phone"])
def seen(folder, request):
    names = [os.environ["CHROMIUM"]] if "CHROMIUM" in os.environ else ["chromium", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    assert program, f"found none of {names}; install Chromium, or set CHROMIUM to its path"
    reader = folder / "reader.html"
    reader.write_text(READER.replace("WIDTH", str(request.param)))
    command = [program, *FLAGS, f"--user-data-dir={folder / f'profile{request.param}'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # Chromium does not start as root without it.
    dump = subprocess.check_output([*command, "--dump-dom", reader.as_uri()], encoding="utf-8", timeout=180)
    return json.loads(html.unescape(re.search(r'<pre id="seen">(.*?)</pre>', dump)[1]))


def test_every_figure_is_drawn_and_nothing_is_fetched(seen):
    assert seen["images"] == [True] * (2 * 3 + 3 * 5)
    assert seen["fetched"] == []


def test_labels_are_shown_as_text(seen):
    assert sorted(seen["headings"][1:]) == sorted(ODD_LABELS)
    assert seen["scripts"] == 0


def test_the_best_is_bold(seen):
    # Its errors are 1 + seed / 8, so their standard error is sqrt(60 / 8 / 9) / 8.
    assert seen["best"] == [["1.625 ± 0.114", "700"]] * 3


def test_the_page_fits_the_window(seen):
    assert seen["overflow"] == 0


def test_no_table_is_cut_off(seen):
    assert set(seen["hidden"]) == {0}


def test_the_type_of_every_figure_has_at_least_nine_pixels(seen):
    assert min(seen["scales"]) * 12 >= 9  # Nine points are twelve pixels.


def test_a_click_opens_the_tests(seen):
    assert "Effect size" not in seen["closed"]
    assert "Effect size" in seen["opened"]


def test_the_first_screen_has_the_verdict_and_the_only_figure_that_is_not_folded(seen):
    assert seen["opening"] == [["P", True], ["IMG", True]]
