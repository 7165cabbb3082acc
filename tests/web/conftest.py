import pytest

from tests.web import served


@pytest.fixture(scope="package")
def address():
    with served.server() as address:
        yield address


@pytest.fixture
def http(address):
    with served.client(address) as http:
        yield http
