"""Draws the chart of docs/performance.md from that page's first table: `python docs/chart.py`."""

from pathlib import Path

CALLS = {"first call": 1, "repeated call": 3, "prepared call": 5}


def draw(docs: Path) -> None:
    from matplotlib.figure import Figure

    section = (docs / "performance.md").read_text(encoding="utf-8").partition("bench:zoo -->")[2]
    lines = section.split("\n\n")[1].splitlines()[2:]
    rows = [[cell.strip().replace(",", "") for cell in line.split("|")[1:]] for line in lines]
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    ax = figure.subplots()
    for (name, column), marker in zip(CALLS.items(), "os^", strict=True):
        points = [(int(row[0]), float(row[column])) for row in rows if row[column]]
        ax.plot(*zip(*points, strict=True), marker=marker, label=name)
    ax.axhline(1, color="black", linewidth=0.8)
    ax.set(xscale="log", yscale="log", xlabel="vertices", ylabel="SciPy's time divided by ours")
    ax.set_yticks([0.1, 0.2, 0.5, 1, 2], ["0.1", "0.2", "0.5", "1", "2"])
    ax.set_xticks([int(row[0]) for row in rows], [f"{int(row[0]):,}" for row in rows])
    ax.minorticks_off()
    ax.set_title("Above the line sssp_la is faster, and below it SciPy is faster", fontsize=11)
    ax.legend(frameon=False, loc="lower right")
    figure.savefig(docs / "images" / "speed.png", dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    draw(Path(__file__).parent)
