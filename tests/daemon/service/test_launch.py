from support.processes import until
from volition.service.claim import claim_name
from volition.service.launch import daemon_for


def test_losing_the_name_to_a_daemon_started_at_the_same_moment_is_no_failure(name):
    with claim_name(name), daemon_for(name) as daemon:
        assert until(daemon._child.poll) == 1
        assert daemon.failure() == ""


def test_a_daemon_that_gives_up_is_quoted(name):
    with daemon_for(name, profile="Nobody") as daemon:
        assert "no profile called 'Nobody'" in until(daemon.failure)
