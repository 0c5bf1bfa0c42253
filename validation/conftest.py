import pytest

pytest.register_assert_rewrite("validation.harness.definition")
