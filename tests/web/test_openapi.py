import json
import re
from collections import Counter

import pytest

from tests.support.clients import ok


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def description(anonymous):
    return ok(anonymous.get("/openapi.json"))


@pytest.fixture
def operations(description):
    paths = description["paths"].items()
    return [operation for path, methods in paths for operation in methods.values() if "v1" in path]


def test_operations_have_a_description_and_an_id_of_their_own(operations):
    ids = Counter(operation["operationId"] for operation in operations)
    assert [name for name, uses in ids.items() if uses > 1] == []
    assert [each["operationId"] for each in operations if not each.get("description")] == []


def test_operations_declare_their_key_and_their_errors_as_problems(operations):
    for operation in operations:
        errors = {code: each for code, each in operation["responses"].items() if code >= "400"}
        assert operation["security"] == [{"key": []}]
        assert {"401", "403", "404", "422"} <= errors.keys()
        assert all(
            list(each["content"]) == ["application/problem+json"] for each in errors.values()
        )


def test_every_reference_leads_somewhere(description):
    used = set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(description)))
    assert used <= description["components"]["schemas"].keys()
