import pytest

from fcexact import fast


@pytest.fixture
def write(tmp_path):
    """Writes a long CSV table of a function's results, and gives its path."""

    def table(function=fast.interval, ns=range(8), bs=(0, 3, 3.5), cl=0.9, spec=".2f"):
        lines = ["n,b,cl,lower,upper"]
        for b in bs:
            for n in ns:
                lower, upper = function(n, b, cl)
                lines.append(f"{n},{b},{cl},{lower:{spec}},{upper:{spec}}")
        (path := tmp_path / "table.csv").write_text("\n".join(lines))
        return path

    return table
