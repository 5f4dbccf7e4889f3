from tests.report.conftest import browser, launch, open_page  # noqa: F401
