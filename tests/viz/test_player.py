"""The player in headless Chromium, offline, on pages that the tests write."""

import re
import shutil
from functools import cache

import numpy as np
import pytest

import sssp_la
from sssp_la import generators, viz
from sssp_la.algebra import Search, min_plus

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-sync",
    "--no-pings",
]
#: Goes through every step, and gives what `read` finds in the first player at each.
EVERY_STEP = """() => {
  const root = document.querySelector("[data-run]").shadowRoot;
  const all = (selector, read) => [...root.querySelectorAll(selector)].map(read);
  return Array.from({ length: +root.getElementById("slider").max + 1 }, (_, k) => {
    if (k) root.getElementById("next").click();
    return read;
  });
}"""
CONTENT = """{
  ...Object.fromEntries(all("#round, #formula, #sentence", (x) => [x.id, x.textContent])),
  arrows: all("#graph path:has(title)", (x) => [x.textContent, x.style.stroke]),
  cells: all("#product rect:has(title)", (x) => [x.textContent, x.style.fill]),
  discs: all("#graph circle:has(title)",
    (x) => [x.textContent, x.cx.baseVal.value, x.cy.baseVal.value]),
  words: all("#graph text", (x) => [x.textContent, x.x.baseVal[0].value, x.y.baseVal[0].value]),
  sums: all("#sums div", (x) => [x.children[0].textContent, x.children[1].textContent]),
  marked: all("#code .marked", (x) => x.textContent),
}"""
#: What overflows the page or its box, and the least size of any text outside the pictures.
FIT = """{
  page: [document.documentElement.scrollWidth, document.documentElement.scrollHeight],
  spills: all("section *:not(svg *)", (x) => {
    const style = getComputedStyle(x);
    const down = style.overflowY === "visible" && x.scrollHeight > x.clientHeight + 4;
    return x.clientWidth && (x.scrollWidth > x.clientWidth + 1 || down) && (x.id || x.tagName);
  }).filter(Boolean),
  least: Math.min(...all("section *:not(svg *)", (x) => parseFloat(getComputedStyle(x).fontSize))),
  hidden: all("#code .marked", (x) => x.offsetTop < x.parentNode.scrollTop
    || x.offsetTop + x.offsetHeight > x.parentNode.scrollTop + x.parentNode.clientHeight + 1),
}"""
SMALLEST = """(svg) => svg.getScreenCTM().a
  * Math.min(...[...svg.querySelectorAll("text")].map((x) => x.getAttribute("font-size")))"""
ORANGE, GREEN, BLUE = "var(--orange)", "var(--green)", "var(--blue)"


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

    def visit(content, width=1280):
        page.set_viewport_size({"width": width, "height": 720})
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


def every_step(page, read):
    return page.evaluate(EVERY_STEP.replace("return read", f"return {read}"))


@cache
def value(words):
    """What a number or a sum on the page comes to."""
    python = words.replace("∞", "inf").replace("×", "*")
    return eval(python, {"inf": np.inf, "any": lambda *terms: max(terms)})


def near(x):
    return pytest.approx(x, rel=0.01)


def check(shown, result, step):
    names, at = result.graph.labels.astype(str).tolist(), {(x, y): w for w, x, y in shown["words"]}
    discs = {name: value(at[x, y]) for name, x, y in shown["discs"]}
    assert discs == near(dict(zip(names, step.distances, strict=True)))
    assert (shown["round"].split()[1], shown["formula"]) == (str(step.round), step.formula)
    assert len(shown["marked"]) == len(step.products)
    assert all("<<" in line for line in shown["marked"])

    cells = {
        hint.rpartition(": ")[0]: (hint.rpartition(": ")[2], ink) for hint, ink in shown["cells"]
    }
    in_matrix = {edge: ink for edge, (_, ink) in cells.items() if " → " in edge}
    in_graph = {hint.rpartition(": ")[0]: ink for hint, ink in shown["arrows"] if ink != BLUE}
    assert in_graph == {edge: ink for edge, ink in in_matrix.items() if ink in (ORANGE, GREEN)}
    assert all(value(cells[f"new d at {name}"][0]) == discs[name] for name in names)

    assert {name for name, _ in shown["sums"]} == {edge.split(" → ")[1] for edge in in_graph}
    for name, equation in shown["sums"]:
        terms, total = re.split(" [=≈] ", equation)
        assert value(terms) == (
            pytest.approx(value(total)) if "=" in equation else near(value(total))
        )
        assert total == cells[f"{step.products[0].formula.split('= ')[1]} at {name}"][0]
        assert value(total) == near(step.product[names.index(name)])

    semiring = result.trace[1].semiring
    along = {
        "min.plus": "{}+{}",
        "max.times": "{}*{}",
        "max.min": "min({},{})",
        "min.max": "max({},{})",
    }
    for hint, ink in shown["arrows"] if semiring in along else ():
        edge, _, words = hint.rpartition(": ")
        tail, head = (discs[name] for name in edge.split(" → "))
        offer = value(words if " " in words else along[semiring].format(tail, words))
        assert ink == ORANGE or head == near(offer)


def test_at_every_step_graph_and_matrix_agree_and_the_numbers_add_up(visit, runs):
    for name, result in runs.items():
        shown = every_step(visit(viz.step_through(result)), CONTENT)
        assert len(shown) == len(result.trace) + (name in ("target", "negative"))
        for content, step in zip(shown, result.trace, strict=False):
            try:
                check(content, result, step)
            except AssertionError as error:
                error.add_note(f"in {name}, round {step.round}")
                raise


def test_a_road_in_the_tree_shows_its_way_back(visit, runs):
    arrows = every_step(visit(viz.step_through(runs["delta_stepping"])), CONTENT)[2]["arrows"]
    assert ["Station → Market: 4", BLUE] in arrows
    assert ["Market → Station: 4", ORANGE] in arrows


@pytest.fixture(scope="module")
def layouts(runs, country):
    results = {
        "small": runs["sp2"],
        "crowded": sssp_la.bellman_ford(country, "Amsdam", trace=True),
        "map": sssp_la.bellman_ford(generators.grid(9), 40, trace=True),
        "counts": sssp_la.dawn(generators.uniform_random(5_001, 8), 0, trace=True),
    }
    return {name: viz.step_through(result) for name, result in results.items()}


@pytest.mark.parametrize("layout", ["small", "crowded", "map", "counts"])
@pytest.mark.parametrize("width", [1280, 800, 360])
def test_nothing_overflows_and_all_text_can_be_read(visit, layouts, layout, width):
    page = visit(layouts[layout], width)
    for fit in every_step(page, FIT):
        assert fit["page"][0] <= width
        assert fit["page"][1] <= 720 or width < 1280
        assert (fit["spills"], any(fit["hidden"])) == ([], False)
        assert fit["least"] >= 11
    assert page.locator("#slider").bounding_box()["width"] > 200
    page.locator("#slider").fill("4")
    for figure in page.locator("figure:has(text)").all() if width != 800 else ():
        figure.locator(".enlarge").click()
        assert figure.locator(".view > svg").evaluate(SMALLEST) >= 11
        box = figure.bounding_box()
        assert box["x"] + box["width"] <= width
        assert 0 <= box["y"] <= 720 - box["height"] or width < 1280
        page.keyboard.press("Escape")


def test_a_map_zooms_and_counts_say_why(visit, layouts):
    page = visit(layouts["map"])
    width = page.locator("#map").bounding_box()["width"]
    page.locator(".in").first.click(click_count=2)
    assert page.locator("#map").bounding_box()["width"] > 2 * width
    assert "only up to 5,000, so this page shows counts" in visit(layouts["counts"]).inner_text(
        "#note"
    )


def test_pointing_at_an_entry_picks_out_its_terms(visit, runs):
    page = visit(viz.step_through(runs["bellman_ford"]))
    page.locator("#slider").fill("2")
    page.locator("#product rect", has_text="f min.+ A at Bridge").hover()
    assert page.inner_text(".picked").startswith(
        "Bridge min(16 + 6, 4 + 3) = 7 from Harbour and Market"
    )


def rounds(page):
    return [int(words.split()[1]) for words in page.locator("#round").all_text_contents()]


def test_keys_and_buttons_stop_at_the_ends(visit, player, town):
    page, last = visit(player), sssp_la.dawn(town, "Station").stats.rounds
    page.evaluate("document.activeElement.blur()")  # as a click outside the player does
    keys = {"ArrowLeft": 0, "End": last, "ArrowRight": last, "PageUp": last - 1, "Home": 0}
    for key, expected in keys.items():
        page.keyboard.press(key)
        assert rounds(page) == [expected]
    for button, expected in ("#next", 1), ("#next", 2), ("#back", 1):
        page.click(button)
        assert rounds(page) == [expected]
    page.press("#slider", "ArrowRight")
    page.keyboard.press("PageDown")
    assert rounds(page) == [3]


def test_play_pauses_and_ends(visit, player, town):
    page = visit(player)
    page.evaluate("() => { window.setInterval = (tick) => (window.tick = tick, 1); }")
    page.click("#next")
    page.keyboard.press("Space")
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


def test_labels_and_code_stay_text(visit, awkward):
    source = "<img src=x onerror=alert(1)>"
    with Search(awkward, source, min_plus, trace=True) as S:
        f = S.sources
        while f:
            f = S.d(min) << min_plus(f @ S.A)  # </script><img src=x> &amp;
        result = S.result()
    page = visit(viz.step_through(result))
    for content, step in zip(shown := every_step(page, CONTENT), result.trace, strict=True):
        check(content, result, step)
    assert shown[1]["marked"][0].endswith("# </script><img src=x> &amp;")
    assert source in page.title()
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)


def test_a_long_run_is_shown_in_groups_of_rounds(visit):
    page = visit(viz.step_through(sssp_la.dawn(generators.grid(1, 450), 0, trace=True)))
    page.keyboard.press("ArrowRight")
    assert page.text_content("#round") == "Rounds 1–2 of 450"
    assert "Their frontiers hold 2 vertices" in page.text_content("#sentence")
    assert page.locator(".marked").count() == 1
