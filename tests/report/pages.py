"""Reading a result's page."""

import csv
from pathlib import Path


def compared(page, group):
    """A group of the comparison, as each row's label and its numbers."""
    rows = page.locator("#compare tbody", has_text=group).first.locator("tr").all()[1:]
    cells = [row.locator("th, td").all_text_contents() for row in rows]
    return {
        label: [float(text.replace(",", "").replace("−", "-") or 0) for text in texts]
        for label, *texts in cells
    }


def downloaded(page, button="#download"):
    with page.expect_download() as download:
        page.click(button)
    download.value.save_as(name := download.value.suggested_filename)
    return name


def table(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines()))
