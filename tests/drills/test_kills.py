"""kill -9, at the moments when it does most harm."""

from concurrent.futures import ThreadPoolExecutor

from tests.drills.rig import RECIPIENTS, Faults

AT_THE_OUTBOX = """pg_stat_activity WHERE datname = current_database()
    AND wait_event_type = 'Lock' AND query LIKE 'INSERT INTO outbox (kind, batch, created_at)%'"""
SENDERS = """pg_stat_activity WHERE datname = current_database()
    AND application_name = 'bollardwatch delivery'"""


def test_a_kill_during_an_import_leaves_nothing_half_done(rig):
    replica = rig.replica().start()
    assert rig.upload(replica)
    assert rig.faults() == Faults()

    survey = rig.survey()
    # The import writes its readings and its alarm, and then stops at this lock.
    with ThreadPoolExecutor() as pool, rig.connect() as blocker:
        blocker.execute("LOCK TABLE outbox IN SHARE MODE")
        acknowledged = pool.submit(rig.upload, replica, survey)
        rig.wait(lambda: rig.count(AT_THE_OUTBOX), "the import to reach the outbox")
        replica.kill()
        assert not acknowledged.result()
    replica.start()
    assert rig.count("readings") == 4
    assert rig.faults() == Faults()

    assert rig.upload(replica, survey)
    assert rig.faults() == Faults()


def test_a_kill_during_sending_repeats_the_message_and_loses_none(rig):
    replica = rig.replica().start()
    rig.smtp.hanging.add(RECIPIENTS[0])
    rig.smtp.withholding = True
    assert rig.upload(replica)
    # One message has not been handed over. The other has, but the service has not heard so.
    rig.wait(lambda: set(rig.smtp.stuck) == set(RECIPIENTS), "both messages to be on their way")
    replica.kill()
    rig.wait(lambda: not rig.count(SENDERS), "the database to notice")
    rig.smtp.hanging.clear()
    rig.smtp.withholding = False

    name, text = rig.survey()
    (rig.folder / "survey.csv").write_text(text)
    done = replica.run("import", "readings", rig.folder / "survey.csv")
    assert done.returncode == 0
    assert "wait until `bollardwatch serve` runs: 3" in done.stderr
    rig.acknowledged.add(name)

    replica.start()
    assert rig.faults() == Faults(repeats=1)
