"""The player in headless Chromium, offline, on pages that the tests write."""

import json
import re
from functools import cache
from itertools import count

import numpy as np
import pytest

import sssp_la
from sssp_la import generators, viz
from sssp_la.algebra import Search, min_plus

#: Goes through every step, and gives what `read` finds in the first player at each.
EVERY_STEP = """() => {
  const root = document.querySelector("[data-run]").shadowRoot;
  const all = (selector, read) => [...root.querySelectorAll(selector)].map(read);
  const TEXT = "section :is(div, p, h1, h2, hgroup, nav, button, output, main, header, figure, "
    + "figcaption, aside, dl, dt, dd, footer, span, small, sub)";
  return Array.from({ length: +root.getElementById("slider").max + 1 }, (_, k) => {
    if (k) root.getElementById("next").click();
    return read;
  });
}"""
REPLACE_BODY = (
    "(html) => document.body.replaceChildren(document.createRange().createContextualFragment(html))"
)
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
  spills: all(TEXT, (x) => {
    const style = getComputedStyle(x);
    const down = style.overflowY === "visible" && x.scrollHeight > x.clientHeight + 4;
    return x.clientWidth && (x.scrollWidth > x.clientWidth + 1 || down) && (x.id || x.tagName);
  }).filter(Boolean),
  least: Math.min(...all(TEXT, (x) => parseFloat(getComputedStyle(x).fontSize))),
  terms: all("#sums", (x) => x.scrollHeight <= x.clientHeight + 1)[0],
  warned: all("#more", (x) => x.textContent != "")[0],
  screen: all(".screen", (x) => x.offsetHeight)[0],
  pictures: all(".view", (x) => x.clientHeight),
  hidden: all("#code .marked", (x) => x.offsetTop < x.parentNode.scrollTop
    || x.offsetTop + x.offsetHeight > x.parentNode.scrollTop + x.parentNode.clientHeight + 1),
}"""
SMALLEST = """(svg) => svg.getScreenCTM().a
  * Math.min(...[...svg.querySelectorAll("text")].map((x) => x.getAttribute("font-size")))"""
ORANGE, GREEN, BLUE = "var(--orange)", "var(--green)", "var(--blue)"


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for all the tests, because opening a tab takes longer than most tests do."""
    page, noise = browser.new_context(offline=True).new_page(), []
    for event in "console", "pageerror", "dialog":
        page.on(event, lambda what: noise.append(what))
    page.on("request", lambda request: request.is_navigation_request() or noise.append(request))
    return page, noise


@pytest.fixture
def visit(tab, tmp_path):
    """Opens a player, or a page of HTML. Any message, dialog or other request fails the test."""
    (page, noise), numbers = tab, count()
    noise.clear()

    def visit(content, width=1280):
        path = tmp_path / f"{next(numbers)}.html"
        page.set_viewport_size({"width": width, "height": 720})
        if isinstance(content, str):
            path.write_text(f'<!doctype html><meta charset="utf-8">{content}', encoding="utf-8")
        else:
            content.save(path)
        page.goto(path.as_uri())
        return page

    yield visit
    page.emulate_media(color_scheme="light")
    page.evaluate("sessionStorage.clear()")
    assert noise == []


@pytest.fixture(scope="module")
def player(town):
    return viz.step_through(sssp_la.dawn(town, "Station", trace=True))


def every_step(page, read):
    """One string of JSON leaves the browser far sooner than the objects that it stands for."""
    script = EVERY_STEP.replace("return read", f"return {read}")
    return json.loads(page.evaluate(f"JSON.stringify(({script})())"))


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
    # A hidden player has the same content, and the browser does not have to lay it out.
    page = visit("<body hidden>")
    for name, result in runs.items():
        page.evaluate(REPLACE_BODY, viz.step_through(result)._repr_html_())
        shown = every_step(page, CONTENT)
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


def in_notebook(player):
    """In a window of 1280 x 720, JupyterLab gives an output 828 x 600 pixels."""
    return f'<body style="margin: 0; width: 828px">{player._repr_html_()}'


@pytest.mark.parametrize("layout", ["small", "crowded", "map", "counts"])
@pytest.mark.parametrize("width", [1280, 828, 360])
def test_nothing_overflows_and_all_text_can_be_read(visit, layouts, layout, width):
    page = visit(in_notebook(layouts[layout])) if width == 828 else visit(layouts[layout], width)
    for fit in every_step(page, FIT):
        assert fit["page"][0] <= page.viewport_size["width"]
        assert fit["page"][1] <= 720 or width < 1280
        assert fit["screen"] <= 590 or width != 828
        assert (fit["spills"], any(fit["hidden"])) == ([], False)
        assert fit["terms"] != fit["warned"]
        assert fit["least"] >= 11
    assert page.locator("#slider").bounding_box()["width"] > 200
    page.locator("#slider").fill("4")
    for figure in page.locator("figure:has(text)").all() if width != 828 else ():
        figure.locator(".enlarge").dispatch_event("click")
        assert figure.locator(".view > svg").evaluate(SMALLEST) >= 11
        box = figure.bounding_box()
        assert box["x"] + box["width"] <= width
        assert 0 <= box["y"] <= 720 - box["height"] or width < 1280
        page.keyboard.press("Escape")


@pytest.mark.parametrize("place", [lambda player: player, in_notebook], ids=["page", "notebook"])
def test_all_terms_the_pictures_and_the_marked_line_fit_together(visit, town, place):
    for method in sssp_la.bellman_ford, sssp_la.eic, sssp_la.sp2:
        page = visit(place(viz.step_through(method(town, "Station", trace=True))))
        for fit in every_step(page, FIT):
            assert (fit["terms"], any(fit["hidden"])) == (True, False)
            assert min(fit["pictures"]) >= 190


@pytest.mark.parametrize("is_page", [True, False])
def test_on_a_phone_the_controls_stay_in_reach(visit, player, is_page):
    page = visit(player if is_page else player._repr_html_(), 360)
    page.locator("footer").evaluate("(footer) => footer.scrollIntoView()")
    assert page.locator("#sentence").bounding_box()["y"] < 0
    for control in "#back", "#next", "#slider":
        assert 0 <= page.locator(control).bounding_box()["y"] < 100


def test_a_part_of_the_matrix_has_a_subscript_and_a_label_has_none(visit):
    links = {"source": ["s", "s"], "target": ["x_1", "A_H"], "weight": [2, 9]}
    graph = sssp_la.Graph(pytest.importorskip("pandas").DataFrame(links))
    page = visit(viz.step_through(sssp_la.delta_stepping(graph, "s", delta=3, trace=True)))
    page.keyboard.press("ArrowRight")
    assert page.inner_text("#formula sub") == "L"
    assert page.inner_text("#formula").endswith("AL")
    assert set(page.locator("#product tspan[font-size]").all_text_contents()) == {"L"}
    assert {"x_1", "A_H"} <= set(page.locator("#graph text").all_text_contents())


@pytest.mark.parametrize("is_page", [True, False])
def test_a_reload_keeps_the_step(visit, player, is_page):
    page = visit(player if is_page else player._repr_html_())
    page.locator("#slider").fill("2")
    page.reload()
    assert rounds(page) == [2]
    assert page.url.endswith("#step=2") == is_page


def test_a_player_in_a_notebook_takes_only_its_own_keys_and_only_after_a_click(visit, player):
    listener = "document.addEventListener('keydown', (e) => keys.push(e.key), true)"
    page = visit(f"<script>keys = []; {listener}</script>{player._repr_html_()}")
    assert page.inner_text("#hint").startswith("Click the player")
    page.keyboard.press("End")
    page.locator(".view").first.click()
    for key in "Escape", "ArrowRight", "Control+s", "Shift+Enter", "Escape":
        page.keyboard.press(key)
    assert rounds(page) == [1]
    assert page.evaluate("keys") == ["End", "Control", "s", "Shift", "Enter", "Escape"]


def test_without_scripts_a_table_stands_in_and_says_how_to_get_the_player(visit, player):
    html = re.sub("<script>.*</script>", "", player._repr_html_())
    assert "jupyter trust" in visit(html).inner_text("body")
    # nbconvert's sanitizer prints any other tag as text.
    shown = re.sub("<sssp-player.*</sssp-player-[0-9a-f]+>", "", html)
    assert set(re.findall(r"<(\w+)", shown)) <= {"div", "table", "tr", "td", "b", "i", "code"}


def test_a_button_leads_to_the_first_mistake_if_there_is_one(visit, player, town):
    assert not visit(player).is_visible("#mistake")
    with Search(town, "Station", min_plus, trace=True) as S:
        S.d(min) << min_plus(S.sources @ S.A)
        page = visit(viz.step_through(S.result()))
    assert page.locator("#sentence.mistake").count() == 0
    page.click("#mistake")
    assert "wrong" in page.inner_text("#sentence.mistake")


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
        page.dispatch_event(button, "click")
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
    assert "frontiers hold 2 vertices" in page.text_content("#sentence")
    assert page.locator(".marked").count() == 1
