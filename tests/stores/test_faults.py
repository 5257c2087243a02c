"""A killed client, a stopped server and a second writer each leave one whole state."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from cutset import CutsetError, InputError, open_source, open_store
from tests.stores.cases import BUSES, CABLES, label, line, solved, whole
from tests.stores.midway import midway, write_anew
from tests.stores.plain import SCRIPT, SERVERS, scratch, server_url


def fill(db):
    db.put_grid(BUSES, CABLES)
    label(db.url, **db.keywords)
    with open_store(db.url) as store:
        store.import_network("grid", line(5))


def assert_old_state(db):
    with open_store(db.url) as store:
        assert [each.name for each in store.networks()] == ["grid"]
        assert whole(store.read_network("grid")) == whole(line(5))
        assert [each.nodes for each in store.labels()] == [["c"]]
        assert store.check() == []
    assert db.labelled("Critical") == (["c"], [])


def test_a_killed_client_leaves_the_old_state(db):
    fill(db)
    keywords = [f"{key}={value}" for key, value in db.keywords.items()]
    for write in ["import", "label"] + ["publish"] * (db.kind == "neo4j"):
        client = subprocess.run(
            [sys.executable, "-m", "tests.stores.midway", db.kind, write, *keywords],
            cwd=SCRIPT.parents[2],
            env=os.environ | {"CUTSET_STORE": db.url},
        )
        assert client.returncode == -signal.SIGKILL
        assert_old_state(db)
    if db.kind == "neo4j":  # its unfinished copies are out of sight, and swept once they are old
        db.run("MATCH (h:CutsetNetwork) SET h.touched = h.touched - 3600000")
    with open_store(db.url) as store:
        store.import_network("grid", line(7), replace=True)
    assert db.stored_node_count() == 7


def test_ctrl_c_during_an_import_leaves_nothing(db):
    def interrupt():
        raise KeyboardInterrupt

    fill(db)
    with midway(db.kind, "import", interrupt), pytest.raises(KeyboardInterrupt):
        write_anew(db.url, "import", {})
    assert_old_state(db)
    assert db.stored_node_count() == 5


@pytest.mark.parametrize("kind", SERVERS)
def test_a_server_stopped_mid_write_comes_back_in_the_old_state(kind, tmp_path, monkeypatch):
    if not server_url(kind):
        pytest.skip(f"needs {kind} from tests/servers/servers.sh")
    monkeypatch.setattr("cutset_adapters.neo4j.server.RETRY_SECONDS", 0)
    # A server of this test's own, in a folder that PostgreSQL's user can reach.
    environment = os.environ | {"CUTSET_SERVERS": tempfile.mkdtemp(prefix="cutset-crash-")}

    def servers(action):
        return subprocess.check_output([SCRIPT, action, kind], env=environment, text=True)

    try:
        with scratch(kind, servers("start").strip().partition("=")[2], tmp_path) as db:
            fill(db)
            for write in ("import", "label"):
                with (
                    midway(kind, write, lambda: servers("crash")),
                    pytest.raises(CutsetError, match="could not write"),
                ):
                    write_anew(db.url, write, db.keywords)
                servers("start")
                if kind == "neo4j":
                    db.driver.verify_connectivity()
                assert_old_state(db)
    finally:
        servers("stop")


def at_once(work, choices):
    """Run `work(choice, ready)` in a thread for each choice; `ready()` waits for all of them."""
    barrier = threading.Barrier(len(choices), timeout=120)
    with ThreadPoolExecutor(len(choices)) as pool:
        return list(pool.map(work, choices, [barrier.wait] * len(choices)))


def test_first_imports_at_once_set_the_store_up_and_one_wins(db):
    def work(size, ready):
        with open_store(db.url) as store:
            ready()
            try:
                return store.import_network("grid", line(size)).nodes
            except InputError:
                return None

    if db.kind == "neo4j":
        db.drop_schema()
    [winner] = filter(None, at_once(work, [300, 400, 500]))
    with open_store(db.url) as store:
        assert whole(store.read_network("grid")) == whole(line(winner))
    assert db.stored_node_count() == winner


def test_writers_at_once_leave_one_label_one_network_and_one_job(db):
    def work(budget, ready):
        with open_source(db.url, **db.keywords) as source:
            result = solved(source, budget=budget)
            for _ in range(4):
                ready()
                source.write_label("Critical", result)
            ready()
            source.home.import_network("grid", line(100 * budget), replace=True)
            ready()
            return source.home.record_run({}, network="n", fingerprint="", options={}, key="job")

    fill(db)
    assert len(set(at_once(work, [1, 2]))) == 1
    with open_store(db.url) as store:
        [stored] = store.labels()
        assert stored.nodes in (["c"], ["b", "d"])
        assert db.labelled("Critical") == (stored.nodes, [])
        assert db.stored_node_count() == store.read_network("grid").node_count in (100, 200)
