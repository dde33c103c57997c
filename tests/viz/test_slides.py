"""`save` writes what the suffix promises."""

import os
import re
import shutil
import subprocess
from io import StringIO
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import sssp_la
from sssp_la import ParameterError, viz
from sssp_la.algebra import Search, min_plus
from sssp_la.cli.explain import explain
from sssp_la.viz.scenes import Scenes
from sssp_la.viz.slides import slide


@pytest.fixture(scope="module")
def player():
    return viz.step_through(sssp_la.dijkstra([[0, 2], [0, 0]], 0, trace=True))


@pytest.fixture(scope="module")
def marked_up(awkward):
    with Search(awkward, "$x$", min_plus, trace=True) as S:
        f = S.sources
        while f:
            f = S.d(min) << min_plus(f @ S.A)  # <b>\end{flushleft} \input{x} 100% ^^5c ~
        return viz.step_through(S.result())


def test_a_pdf_has_a_page_for_each_step_and_a_gif_a_frame(player, tmp_path):
    image = pytest.importorskip("PIL.Image")
    pytest.importorskip("matplotlib")
    player.save(tmp_path / "run.PDF")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "run.PDF").read_bytes())) == 3
    player.save(tmp_path / "run.gif")
    with image.open(tmp_path / "run.gif") as gif:
        assert (gif.format, gif.n_frames, gif.size) == ("GIF", 3, (1280, 720))


@pytest.mark.parametrize("name", ["run.html", "run.htm", "run", "run.v2", "delta=0.5"])
def test_any_other_name_is_a_page(player, tmp_path, name):
    player.save(tmp_path / name)
    assert (tmp_path / name).read_text(encoding="utf-8").startswith("<!doctype html>")


@pytest.mark.parametrize(
    ("name", "step", "message"),
    [
        ("run.png", None, "cannot be saved as .png"),
        ("run.MP4", None, "cannot be saved as .mp4"),
        ("run.svg", None, "say which step"),
        ("run.html", 1, "one step is saved as"),
        ("run.tex", 3, "from 0 to 2; got 3"),
    ],
)
def test_a_false_promise_is_refused(player, tmp_path, name, step, message):
    with pytest.raises(ParameterError, match=message):
        player.save(tmp_path / name, step)
    assert not list(tmp_path.iterdir())


def test_labels_and_code_stay_text_in_svg(marked_up, tmp_path):
    marked_up.save(path := tmp_path / "step.svg", step=1)
    elements = list(ElementTree.parse(path).iter())
    words = " ".join(element.text or "" for element in elements)
    assert all(x in words for x in ("<img src=x oner…", "</script>'\"", r"<b>\end{flushleft}"))
    assert not {"img", "b", "script"} & {element.tag.partition("}")[2] for element in elements}


def test_labels_and_code_stay_text_in_latex(marked_up, tmp_path):
    marked_up.save(path := tmp_path / "step.tex", step=2)
    latex = path.read_text(encoding="utf-8")
    assert latex.isascii()
    assert not re.search(r"\\nonsense|\\input|\^\^|[^\\]%|[^\\]\$x", latex)
    assert latex.count(r"\begin{flushleft}") == latex.count(r"\end{flushleft}")


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="no LaTeX")
def test_latex_compiles_with_no_package(marked_up, runs, tmp_path):
    players = [
        marked_up,
        *(viz.step_through(runs[name]) for name in ("sp2", "elimination", "floats")),
    ]
    for k, player in enumerate(players):
        player.save(tmp_path / f"{k}.tex", step=3)
    body = "".join(rf"\input{{{k}}}\newpage" for k in range(len(players)))
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    for command in ["pdflatex", "-halt-on-error", "all"], ["pdftotext", "all.pdf"]:
        subprocess.run(command, cwd=tmp_path, check=True, stdin=subprocess.DEVNULL)
    words = "".join((tmp_path / "all.txt").read_text(encoding="utf-8").split())
    assert all(x in words for x in (r"$\nonsense{$", "&amp;_1", r"\input{x}100%", "^^5c"))


def test_a_failed_save_leaves_the_old_file(player, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError("the disk is full")

    (path := tmp_path / "run.html").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="full"):
        player.save(path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_the_command_takes_positions_and_a_step(tmp_path):
    (graph := tmp_path / "a.gr").write_text("p sp 3 2\na 1 2 5\na 2 3 7\n")
    (places := tmp_path / "a.co").write_text("v 1 9 0\nv 2 0 0\nv 3 4 0\n")
    words = [graph, "-s", 1, "--pos", places, "--step", -1, "-o", tmp_path / "a.svg"]
    assert CliRunner().invoke(explain, list(map(str, words))).exit_code == 0
    white = ElementTree.parse(tmp_path / "a.svg").findall("{*}text[@fill='#ffffff']")
    assert [x.text for x in sorted(white, key=lambda x: float(x.get("x")))] == ["5", "12", "0"]


def test_a_long_sentence_is_whole_on_a_slide(runs):
    scenes = Scenes(runs["sp2"], None)
    scene = scenes[3]._replace(sentence=("word " * 159 + "word", "last."))
    assert any(shape.text.endswith("word last.") for shape in slide(scenes, scene).shapes)


def test_a_label_that_xml_forbids_leaves_the_slide_well_formed(tmp_path):
    G = sssp_la.Graph(StringIO("from,to\na\uffff,b\ufffe\n"))
    sssp_la.viz.step_through(sssp_la.dijkstra(G, "a\uffff", trace=True)).save(
        tmp_path / "s.svg", step=1
    )
    assert {ElementTree.parse(path).getroot().tag[-3:] for path in tmp_path.glob("*.svg")} == {
        "svg"
    }
