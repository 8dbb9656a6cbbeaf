import pytest

from app.access.principal import UnauthorizedError
from app.access.sign_in import WINDOW_SECONDS, SignIn
from app.web.problems import RetryLaterError
from tests.support.clients import ADMIN_KEY, client_for, refused

pytestmark = pytest.mark.settings(max_failed_sign_ins=3)


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def sign_in(settings, database, clock):
    return SignIn(settings, database, clock)


def use_up_guesses(sign_in, address):
    for _ in range(3):
        with pytest.raises(UnauthorizedError):
            sign_in.authenticate("a guess", address)


def test_wrong_keys_end_in_429_with_a_time_to_wait(app):
    guesser = client_for(app, "wrong")
    for _ in range(3):
        response = guesser.get("/v1/me")
        refused(response, 401)
        assert response.headers["www-authenticate"] == "Bearer"
    response = guesser.get("/v1/me")
    refused(response, 429)
    assert 0 < int(response.headers["retry-after"]) <= WINDOW_SECONDS


def test_past_the_limit_a_right_guess_looks_like_a_wrong_one(sign_in, clock):
    use_up_guesses(sign_in, "there")
    with pytest.raises(RetryLaterError):
        sign_in.authenticate(ADMIN_KEY, "there")
    clock.now += WINDOW_SECONDS
    assert sign_in.authenticate(ADMIN_KEY, "there").role == "admin"


def test_a_guesser_locks_out_nobody_else(sign_in, key_for):
    sign_in.authenticate(ADMIN_KEY, "shared")
    use_up_guesses(sign_in, "shared")
    assert sign_in.authenticate(key_for("chair"), "shared").role == "chair"
    assert sign_in.authenticate(ADMIN_KEY, "shared").role == "admin"
    assert sign_in.authenticate(ADMIN_KEY, "elsewhere").role == "admin"
