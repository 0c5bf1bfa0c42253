import pytest

from tests.command import invoke


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs an fcexact command line in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def checked(line, status=0):
        result = invoke(line)
        assert result.exit_code == status, result.output
        return result

    return checked
