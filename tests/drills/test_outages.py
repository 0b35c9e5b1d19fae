"""The database and the mail server fail, and the service stays up."""

from tests.drills.rig import RECIPIENTS, Faults

DUTY, MASTER = RECIPIENTS


def test_the_database_crashes_under_load_and_in_the_middle_of_a_message(rig_and_crash):
    rig, crash = rig_and_crash
    replica = rig.replica().start()
    [started_at] = rig.rows("SELECT pg_postmaster_start_time()")
    rig.smtp.withholding = True
    with rig.load(replica, replica, replica):
        rig.wait_for_uploads(3)
        rig.wait(lambda: set(rig.smtp.stuck) == set(RECIPIENTS), "messages to be on their way")
        crash()
        rig.smtp.withholding = False
        # More than the three whose answers may have been on their way.
        rig.wait_for_uploads(5)
    assert rig.rows("SELECT pg_postmaster_start_time()") != [started_at]
    assert rig.faults() == Faults()


def test_the_mail_server_is_down_then_refuses_then_hangs(rig):
    def failed(address, cause):
        url = f"{replica.url}/api/v1/outbox?waiting=true"
        waiting = rig.http.get(url).json()["items"]
        return any(m["address"] == address and cause in (m["last_error"] or "") for m in waiting)

    def retry_until(condition, what):
        def tried():
            assert rig.http.post(f"{replica.url}/api/v1/outbox/retry").is_success
            return condition()

        rig.wait(tried, what)

    replica = rig.replica().start()
    rig.smtp.stop()
    assert rig.upload(replica)
    rig.wait(lambda: all(failed(to, "refused") for to in RECIPIENTS), "the first failures")

    rig.smtp.refusing.add(DUTY)
    rig.smtp.start()
    # Nothing hurries this retry.
    rig.wait(lambda: failed(DUTY, "550") and rig.smtp.to(MASTER), "the second attempts")

    rig.smtp.hanging.add(DUTY)
    retry_until(lambda: rig.smtp.stuck, "a sender to hang")
    name, text = rig.survey()
    (rig.folder / "survey.csv").write_text(text)
    done = replica.run("import", "readings", rig.folder / "survey.csv")
    assert done.returncode == 0
    assert "wait until" not in done.stderr
    rig.acknowledged.add(name)
    rig.wait(lambda: len(rig.smtp.to(MASTER)) >= 2, "the message behind the one that hangs")
    assert rig.smtp.to(DUTY) == []

    rig.smtp.refusing.clear()
    rig.smtp.hanging.clear()
    assert rig.faults() == Faults()
