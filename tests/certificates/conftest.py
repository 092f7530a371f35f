import pytest


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """One file that each certificate replaces, as a property test cannot have one of its own."""
    return tmp_path_factory.mktemp("certificates") / "proof.vipr"
