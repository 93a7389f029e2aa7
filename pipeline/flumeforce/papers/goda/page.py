"""The figures and tables of this paper's page."""

from flumeforce.papers.goda import claims
from flumeforce.papers.goda.charts import draw_charts
from flumeforce.papers.goda.examples import draw_examples
from flumeforce.papers.paper import About, Paper

ABOUT = About(
    "Goda: Design of structures in the sea (wave forces)",
    "Figures 1 and 4 to 7 are sketches of the structures. They are left out.",
    (
        "His Figures 2, 3 and 8 rest on experiments and an empirical velocity formula, which the text does not give.",
    ),
    claims.judge_theory,
)


def draw(paper: Paper) -> None:
    draw_charts(paper)
    paper.table("table1", "Table 1", ("b/a", "C_M, ours", "C_M, printed"), claims.table_1())
    draw_examples(paper)
