import pytest

from bilp_exact import verify


@pytest.fixture(scope="session")
def check(tmp_path_factory):
    """`verify`, for a certificate given as text or bytes."""
    path = tmp_path_factory.mktemp("checker") / "proof.vipr"

    def check(content, model=None):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return verify(path, model)

    return check
