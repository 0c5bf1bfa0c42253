import shlex

import pytest
from typer.testing import CliRunner

from fcexact.cli import app


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs an fcexact command line in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def invoke(line, status=0):
        result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke
