import pytest

pytest.register_assert_rewrite("tests.layouts.files")
