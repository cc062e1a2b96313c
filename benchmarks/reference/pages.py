"""Write what the archive holds between the markers of the README and the manual."""

from pathlib import Path

from benchmarks.reference import full_length_tables, leaderboard_tables
from benchmarks.reference.markdown import filled

ROOT = Path(__file__).parents[2]
PAGES = ("README.md", "docs/choose.md", "docs/competition.md", "docs/scores.md")


def page_texts() -> dict[Path, str]:
    """Return each page as it should be."""
    parts = full_length_tables.parts() | leaderboard_tables.parts()
    # A table is a generator, and several pages may show it.
    kept = {name: part if isinstance(part, str) else list(part) for name, part in parts.items()}
    return {ROOT / page: filled((ROOT / page).read_text("utf-8"), kept) for page in PAGES}


def write_pages() -> None:
    """Replace the generated parts of the pages, and their figures."""
    for page, text in page_texts().items():
        page.write_text(text, "utf-8")
    full_length_tables.draw(ROOT / "docs" / "images")
    leaderboard_tables.draw(ROOT / "docs" / "images")
