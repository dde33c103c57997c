"""The player and the course in a real JupyterLab, which listens only on 127.0.0.1.

These tests are skipped unless the `course` extra is installed beside the `test` extra.
"""

import json
import os
import posixpath
import re
import secrets
import shlex
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

pytest.importorskip("jupyterlab")
nbformat = pytest.importorskip("nbformat")
expect = pytest.importorskip("playwright.sync_api").expect

ROOT = Path(__file__).parents[2]
PATIENCE = 60_000  # milliseconds
SETTINGS = {
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/docmanager-extension:plugin": {"autosave": False},
}
CELLS = [
    """import sssp_la
from sssp_la import viz
from sssp_la.algebra import Search, min_plus
town = sssp_la.example_graph()""",
    'viz.step_through(sssp_la.bellman_ford(town, "Station", trace=True))',
    """%%time
with Search(town, "Station", min_plus, trace=True) as S:
    f = S.sources
    while f:
        f = S.d(min) << min_plus(f @ S.A)  # timed
    result = S.result()
viz.step_through(result)""",
    'sssp_la.dijkstra(town, "Station", progress=True);',
]
#: The parts of a player that must be in the window together.
TOGETHER = "nav, #sentence, .view, #formula, #sums div, #code .marked"


@contextmanager
def jupyterlab(browser, home, folder, arguments=()):
    """Starts JupyterLab in `folder`. Gives a page that is logged in, and the server's address."""
    for plugin, values in SETTINGS.items():
        path = home / "settings" / f"{plugin.replace(':', '/')}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    places = "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"
    token = secrets.token_hex()
    environment = os.environ | {name: str(home / name) for name in places}
    environment |= {"JUPYTERLAB_SETTINGS_DIR": str(home / "settings"), "JUPYTER_TOKEN": token}
    options = ["--no-browser", "--ip=127.0.0.1", "--port=0", "--allow-root"]
    options += ["--LabApp.extension_manager=readonly"]  # the default manager would ask PyPI
    command = [sys.executable, "-m", "jupyterlab", *arguments, *options]
    with (
        (home / "log").open("w") as log,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log) as server,
    ):
        try:
            address = address_of(server, home)
            with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
                context.set_default_timeout(PATIENCE)
                context.request.get(f"{address}/lab?token={token}")
                yield context.new_page(), address
        finally:
            server.terminate()


def address_of(server, home):
    deadline = time.monotonic() + PATIENCE / 1000
    while server.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"(http://127\.0\.0\.1:[1-9]\d*)/lab", (home / "log").read_text()):
            return found[1]
        time.sleep(0.1)
    pytest.fail(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


def cell(page, k):
    return page.locator(f".jp-Cell[data-windowed-list-index='{k}']")


def choose(page, *entries):
    """Clicks through the menus."""
    page.locator(".lm-MenuBar-itemLabel").get_by_text(entries[0], exact=True).click()
    for entry in entries[1:]:
        page.locator(".lm-Menu-itemLabel").get_by_text(entry, exact=True).click()


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    path = tmp_path_factory.mktemp("work") / "player.ipynb"
    kernel = {"kernelspec": {"display_name": "Python 3", "name": "python3"}}
    cells = list(map(nbformat.v4.new_code_cell, CELLS))
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)
    return path


@pytest.fixture(scope="module")
def page(browser, notebook, tmp_path_factory):
    """The notebook in JupyterLab, after all its cells have run."""
    with jupyterlab(browser, tmp_path_factory.mktemp("home"), notebook.parent) as (page, address):
        page.goto(f"{address}/lab/tree/{notebook.name}")
        page.get_by_text("| Idle").wait_for()
        choose(page, "Run", "Run All Cells")
        page.locator(".jp-InputPrompt", has_text=f"[{len(CELLS)}]").wait_for(state="attached")
        yield page


def test_a_step_fits_the_window(page):
    player = cell(page, 1)
    player.locator("#slider").fill("2")
    player.locator("section").evaluate("(section) => section.scrollIntoView()")
    assert player.locator("#sums div").count() >= 7
    for part in player.locator(TOGETHER).all():
        expect(part).to_be_in_viewport(ratio=0.98)
    player.locator("#slider").fill("0")


def test_the_keys_work_after_a_click_and_the_player_says_so(page):
    player = cell(page, 1)
    player.locator(".cm-content").click()
    hint = player.get_by_text("Click the player first")
    expect(hint).to_be_visible()
    player.locator("#sentence").click()
    expect(hint).to_be_hidden()
    for key, step in ("End", 8), ("Home", 0), ("ArrowRight", 1), ("PageDown", 2):
        page.keyboard.press(key)
        expect(player.locator("#round")).to_have_text(f"Round {step} of 8")
    expect(player).to_have_class(re.compile("jp-mod-active"))


def test_escape_closes_a_picture_and_then_leaves_the_player(page):
    player = cell(page, 1)
    player.locator(".view").first.click()
    expect(player.locator(".enlarged")).to_have_count(1)
    page.keyboard.press("Escape")
    expect(player.locator(".enlarged")).to_have_count(0)
    expect(player.locator("section:focus-within")).to_have_count(1)
    page.keyboard.press("Escape")
    expect(player.get_by_text("Click the player first")).to_be_visible()
    page.keyboard.press("ArrowDown")
    expect(cell(page, 2)).to_have_class(re.compile("jp-mod-active"))


def test_shift_enter_runs_the_cell(page):
    player = cell(page, 1)
    player.locator("#slider").fill("3")
    player.locator("#sentence").click()
    page.keyboard.press("Shift+Enter")
    expect(player.locator(".jp-InputPrompt")).to_contain_text(f"[{len(CELLS) + 1}]")
    expect(player.locator("#round")).to_have_text("Round 0 of 8")


def test_control_s_saves_and_a_reload_keeps_the_step(page, notebook):
    player = cell(page, 1)
    player.locator("#slider").fill("4")
    player.locator("#sentence").click()
    with page.expect_response(lambda r: r.request.method == "PUT" and notebook.name in r.url):
        page.keyboard.press("ControlOrMeta+s")
    assert "data-run" in notebook.read_text(encoding="utf-8")
    page.reload()
    expect(player.locator("#round")).to_have_text("Round 4 of 8", timeout=PATIENCE)


def test_a_timed_cell_shows_its_code(page):
    player = cell(page, 2)
    player.locator("#next").click()
    expect(player.locator("#code .marked")).to_contain_text("min_plus(f @ S.A)  # timed")


def test_a_finished_progress_bar_is_not_red(page):
    cell(page, 3).scroll_into_view_if_needed()
    expect(cell(page, 3).locator(".jp-OutputArea")).to_contain_text("12/13")
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


@pytest.mark.parametrize("sanitized", [True, False])
def test_an_export_shows_the_table_or_the_player(page, browser, tmp_path, sanitized):
    choose(page, "File", "Save and Export Notebook As", "HTML")
    page.locator(".jp-Dialog input[type=checkbox]").set_checked(sanitized)
    with page.expect_download() as download:
        page.locator(".jp-Dialog .jp-mod-accept").click()
    download.value.save_as(path := tmp_path / "export.html")
    with browser.new_context(offline=True) as context:
        export = context.new_page()
        export.goto(path.as_uri())
        assert export.locator("#slider").count() == (0 if sanitized else 2)
        output = export.locator(".jp-RenderedHTML").first
        assert output.locator("table").is_visible() == sanitized
        if sanitized:
            assert "Trust Notebook" in output.inner_text()
            assert not re.search("[<{]", output.inner_text())
            assert len(output.text_content()) < 3_000


def test_links_to_the_manual_open_when_jupyter_is_started_as_the_course_says(browser, tmp_path):
    readme = (ROOT / "notebooks" / "README.md").read_text(encoding="utf-8")
    arguments = shlex.split(re.search("^jupyter lab(.*)$", readme, re.MULTILINE)[1])
    for folder in "notebooks", "docs":
        shutil.copytree(ROOT / folder, tmp_path / "checkout" / folder)
    shutil.copy(ROOT / "README.md", tmp_path / "checkout")
    first = min((ROOT / "notebooks").glob("*.ipynb"))
    with jupyterlab(browser, tmp_path, tmp_path / "checkout", arguments) as (page, address):
        for target in {x for path in first.parent.glob("*.ipynb") for x in links_in(path)}:
            path = posixpath.normpath(f"notebooks/{target.partition('#')[0]}")
            assert page.request.get(f"{address}/api/contents/{path}?content=0").ok, target

        page.goto(f"{address}/lab/tree/notebooks/{first.name}")
        link = page.locator(".jp-MarkdownCell a[href*='docs/']").first
        name = re.search(r"docs/([\w-]+\.md)", link.get_attribute("href"))[1]
        link.click()
        expect(page.locator("#jp-main-dock-panel .lm-mod-current")).to_contain_text(name)
        title = (ROOT / "docs" / name).read_text(encoding="utf-8").splitlines()[0].lstrip("# ")
        expect(page.locator(".jp-MarkdownViewer h1")).to_contain_text(title, timeout=PATIENCE)


def links_in(path):
    """The targets of a notebook's links to other files."""
    texts = (x.source for x in nbformat.read(path, 4).cells if x.cell_type == "markdown")
    return re.findall(r"\]\(((?:\.\./)?[\w/-]+\.(?:md|ipynb)[^)]*)\)", "\n".join(texts))
