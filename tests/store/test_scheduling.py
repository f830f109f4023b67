from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from tieline.store import jobs, scheduling
from tieline.store.scheduling import Pool, claim_next
from tieline.store.workspaces import establish, new_key, workspace_of

_holders = count()


@pytest.fixture(autouse=True)
def no_job_becomes_long_by_itself(monkeypatch):
    monkeypatch.setattr(scheduling, "PATIENCE_SECONDS", 3600)


def add(workspace, number, **options):
    return [jobs.add_job(workspace, "run", {}, **options).id for _ in range(number)]


def take(database, pool):
    turn = claim_next(database, pool, f"worker {next(_holders)}")
    return turn and turn.lease.job_id


def test_workers_that_ask_together_fill_the_places_and_no_more(database, workspace):
    waiting = add(workspace, 8)
    with ThreadPoolExecutor(8) as threads:
        taken = list(threads.map(lambda _: take(database, Pool("pool", 3)), range(8)))
    assert sorted(filter(None, taken)) == sorted(waiting[:3])
    assert take(database, Pool("another", 1)) == waiting[3]


def test_workspaces_take_turns(database, workspace):
    other = workspace_of(database, new_key())
    establish(other)
    many, few = add(workspace, 3), add(other, 2)
    order = [take(database, Pool("pool", 5)) for _ in range(5)]
    assert order == [many[0], few[0], many[1], few[1], many[2]]


def test_the_spare_is_for_one_untried_job_the_newest(database, workspace):
    pool = Pool("pool", 1)
    runs = add(workspace, 2, lengthy=True)
    assert [take(database, pool), take(database, pool)] == [runs[0], None]
    older, newer = add(workspace, 2)
    assert [take(database, pool), take(database, pool)] == [newer, None]
    assert take(database, Pool("another", 1)) == older


def test_giving_way_spends_no_attempt_and_keeps_the_job_from_the_spare(database, workspace):
    pool = Pool("pool", 1)
    add(workspace, 1, lengthy=True)
    take(database, pool)
    add(workspace, 1)
    assert claim_next(database, pool, "spare").lease.give_way()
    assert take(database, pool) is None
    assert claim_next(database, Pool("another", 1), "worker").lease.attempt == 1
