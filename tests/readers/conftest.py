from tests.data.conftest import long, prices  # noqa: F401
