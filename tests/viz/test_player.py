"""The player in headless Chromium, offline, on pages that the tests write."""

import os
import shutil

import numpy as np
import pytest

import sssp_la
from sssp_la import generators, viz

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-sync",
    "--no-pings",
]
#: What the first player shows, with each text of a picture as [words, x, y].
READ = """() => {
  const root = document.querySelector("[data-run]").shadowRoot;
  const words = (id) => [id, root.getElementById(id).textContent];
  const text = (t) => [t.textContent, +t.getAttribute("x"), +t.getAttribute("y")];
  const disc = (c) => [c.textContent, +c.getAttribute("cx"), +c.getAttribute("cy")];
  const all = (selector, read) => [...root.querySelectorAll(selector)].map(read);
  return {
    ...Object.fromEntries(["round", "formula", "frontier", "improved", "final"].map(words)),
    graph: all("#graph text", text),
    discs: all("#graph circle:has(title)", disc),
    product: all("#product text", text),
    counts: all("#counts text", text),
  };
}"""


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if path is None:
        pytest.skip("there is no Chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser.new_context(offline=True)
        browser.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a player, or a page of HTML. Any message, dialog or other request fails the test."""
    page, path, noise = browser.new_page(), tmp_path / "page.html", []
    for event in "console", "pageerror", "dialog":
        page.on(event, lambda what: noise.append(what))
    page.on("request", lambda request: request.url == path.as_uri() or noise.append(request))

    def visit(content):
        if isinstance(content, str):
            path.write_text(f'<!doctype html><meta charset="utf-8">{content}', encoding="utf-8")
        else:
            content.save(path)
        page.goto(path.as_uri())
        return page

    yield visit
    page.close()
    assert noise == []


@pytest.fixture(scope="module")
def player(town):
    return viz.step_through(sssp_la.dawn(town, "Station", trace=True))


def row(texts, name):
    """The numbers written to the right of a vector's name."""
    _, left, level = next(text for text in texts if text[0] == name)
    return [words for words, x, y in sorted(texts, key=lambda t: t[1]) if y == level and x > left]


def written(vector):
    return [f"{x:g}".replace("inf", "∞") for x in vector]


def check(shown, result, k):
    step, names = result.trace[k], result.graph.labels.astype(str)
    assert shown["round"] == f"Round {k} of {result.stats.rounds}"
    assert shown["formula"] == step.formula.replace("_", "")
    assert shown["frontier"] == ", ".join(names[step.frontier])
    improved = (f"{names[v]}: {step.distances[v]:g}" for v in step.improved)
    assert shown["improved"] == ", ".join(improved)
    assert all(
        f"{', '.join(names[v])} ({rule}: " in shown["final"] for rule, v in step.final.items()
    )
    at = {(x, y): words for words, x, y in shown["graph"]}
    inside = {name: at[x, y] for name, x, y in shown["discs"]}
    assert inside == dict(zip(names, written(step.distances), strict=True))
    assert row(shown["product"], "new d") == written(step.distances)
    if k:
        assert row(shown["product"], "old d") == written(result.trace[k - 1].distances)
        assert row(shown["product"], "f ⊗ A") == written(step.product[step.product < np.inf])


@pytest.mark.parametrize("method", ["delta_stepping", "bellman_ford", "sp2", "eic", "dawn"])
def test_every_step_shows_the_trace(visit, town, method):
    result = sssp_la.shortest_paths(town, "Station", method, trace=True)
    page = visit(viz.step_through(result))
    for k in range(len(result.trace)):
        check(page.evaluate(READ), result, k)
        page.keyboard.press("ArrowRight")
    page.locator("#slider").fill("1")
    check(page.evaluate(READ), result, 1)


def test_the_largest_detailed_graph_shows_every_number(visit):
    graph = sssp_la.Graph(generators.uniform_random(64, 4))
    result = sssp_la.bellman_ford(graph, 0, trace=True)
    page = visit(viz.step_through(result))
    page.locator("#slider").fill("3")
    check(page.evaluate(READ), result, 3)
    width = page.locator("#product").bounding_box()["width"]
    page.click("#product")
    assert page.locator("#product").bounding_box()["width"] > 1.8 * width


def test_the_player_names_the_parameter_and_the_weights_in_use(visit, town):
    result = sssp_la.delta_stepping(town, "Station", 8, trace=True)
    page = visit(viz.step_through(result))
    assert page.locator("#title").text_content().endswith("(Δ = 8)")
    for k, step in enumerate(result.trace[1:], 1):
        page.locator("#slider").fill(str(k))
        expected = "w ≤ 8" if "A_L" in step.formula else "w > 8"
        assert f"weights {expected}" in page.locator("#facts").text_content()


def rounds(page):
    return [int(words.split()[1]) for words in page.locator("#round").all_text_contents()]


def test_keys_and_buttons_stop_at_the_ends(visit, player, town):
    page, last = visit(player), sssp_la.dawn(town, "Station").stats.rounds
    keys = {"ArrowLeft": 0, "End": last, "ArrowRight": last, "Home": 0}
    for key, expected in keys.items():
        page.keyboard.press(key)
        assert rounds(page) == [expected]
    for button, expected in ("#next", 1), ("#next", 2), ("#back", 1):
        page.click(button)
        assert rounds(page) == [expected]
    page.press("#slider", "ArrowRight")
    assert rounds(page) == [2]


def test_play_pauses_and_ends(visit, player, town):
    page = visit(player)
    page.evaluate("() => { window.setInterval = (tick) => (window.tick = tick, 1); }")
    page.keyboard.press("Space")
    page.evaluate("tick()")
    assert (rounds(page), page.text_content("#play")) == ([2], "Pause")
    page.click("#play")
    assert (rounds(page), page.text_content("#play")) == ([2], "Play")
    page.click("#play")
    for _ in range(3, last := sssp_la.dawn(town, "Station").stats.rounds):
        page.evaluate("tick()")
    assert (rounds(page), page.text_content("#play")) == ([last], "Play")


def test_players_share_a_page_even_when_added_later(visit, player):
    html = player._repr_html_()
    page = visit(html + html)
    page.evaluate("html => document.body.insertAdjacentHTML('beforeend', html)", html)
    page.locator("#formula").nth(1).click()
    page.keyboard.press("ArrowRight")
    assert rounds(page) == [0, 1, 0]
    assert not page.locator("table").first.is_visible()


def test_the_theme_follows_the_system_and_the_page(visit, player):
    page = visit(player)
    frame, expect = page.locator("section"), pytest.importorskip("playwright.sync_api").expect
    expect(frame).to_have_css("background-color", "rgb(255, 255, 255)")
    page.emulate_media(color_scheme="dark")
    expect(frame).to_have_css("background-color", "rgb(22, 24, 29)")
    page.evaluate("document.body.style.color = 'black'")
    expect(frame).to_have_css("background-color", "rgb(255, 255, 255)")


def test_labels_stay_text(visit, awkward):
    source = "<img src=x onerror=alert(1)>"
    result = sssp_la.dijkstra(awkward, source, trace=True)
    page = visit(viz.step_through(result))
    for k in range(len(result.trace)):
        check(page.evaluate(READ), result, k)
        page.keyboard.press("ArrowRight")
    assert source in page.title()
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)


def test_a_long_run_is_shown_in_groups_of_rounds(visit):
    page = visit(viz.step_through(sssp_la.dawn(generators.grid(1, 1_000), 0, trace=True)))
    page.keyboard.press("ArrowRight")
    shown = page.evaluate(READ)
    assert (shown["round"], shown["frontier"]) == ("Rounds 1–9 of 1,000", "9 vertices")
    page.keyboard.press("End")
    assert "1,000 of 1,000 vertices" in [words for words, _, _ in page.evaluate(READ)["counts"]]


def test_a_failed_save_leaves_the_old_file(player, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError("the disk is full")

    (path := tmp_path / "run.html").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="full"):
        player.save(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])
