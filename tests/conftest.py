import gc
import os

import pytest
from hypothesis import settings
from support import FULL

os.environ["MPLBACKEND"] = "agg"
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    """The quick range leaves out the tests that are marked `full`."""
    if not FULL:
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("full")])
        items[:] = [item for item in items if not item.get_closest_marker("full")]


def pytest_collection_finish():
    """Spare the garbage collector its walks through SymPy and SciPy, which are loaded by now."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI installs every tool, so a skip there means that something went untested."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """The compiled evaluator must not write to the cache of whoever runs the tests."""
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder, and return what it prints."""
    from symbolic_bm.cli.main import run

    monkeypatch.chdir(tmp_path)

    def invoke(command, status=0):
        found = run(command.split() if isinstance(command, str) else command)
        out, invoke.err = capsys.readouterr()
        assert found == status, invoke.err
        return out

    return invoke
