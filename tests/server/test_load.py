"""Many clients, long jobs, and the end of the process."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from hmidi_bridge.reduction.features import FEATURES
from scores import score
from serving import Server, multipart, wait_until
from support import SERENADE, SUSANNA

LONG = {"file": ("long.xml", score(" | ".join(["C4+E4+G4:1/4 D4:1/4 " * 8] * 400))), "step": "reduce"}
SHORT = {"file": SUSANNA, "format": "lab"}
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def test_twenty_clients_save_one_name_and_each_gets_its_own_result(server):
    def ask(number):
        fields = {list(FEATURES)[number % 10]: 1, "BassLine": 1, "threshold": 1}
        return server.post("/simple", targetXml=SERENADE, modelName="same", **fields)

    with ThreadPoolExecutor(20) as clients:
        replies = list(clients.map(ask, range(20)))
    bodies = [reply.body for reply in replies]
    assert ({reply.status for reply in replies}, bodies[:10], len(set(bodies)) > 5) == (
        {200},
        bodies[10:],
        True,
    )
    assert server.post("/load", targetXml=SERENADE, modelFile="same").body in bodies
    assert not list(server.folder.rglob("*.part"))


def test_a_long_job_blocks_no_other_and_ends_when_its_client_leaves(server):
    connection = server.connect()
    connection.request("POST", "/view", *multipart(LONG | {"ticket": "long"}))
    wait_until(lambda: server.doing("long") in ("reading", "reducing"))
    assert server.post("/convert", **SHORT).status == 200
    assert server.doing("long")
    connection.close()
    wait_until(lambda: not server.doing("long"))
    assert server.post("/convert", **SHORT).status == 200


def test_the_time_limit_and_the_bound_of_the_queue(tmp_path):
    with Server(tmp_path, "--time-limit", "1", "-j", "1") as server:
        reply = server.post("/view", **LONG)
        assert (reply.status, "time limit of 1 second" in reply.json["error"]) == (504, True)
        slow = [server.connect() for _ in range(33)]
        for connection in slow:
            connection.request("POST", "/convert", None, {"Content-Length": "9"})
        wait_until(lambda: server.post("/convert").status == 503)
        assert server.post("/convert").headers["Retry-After"] == "5"
        assert server.send("GET", "/").status == 200
        slow.pop().close()
        wait_until(lambda: server.post("/convert").status == 400)
    for connection in slow:
        connection.close()


@posix
def test_models_outlive_a_kill_and_ctrl_c_answers_the_running_job(tmp_path):
    with Server(tmp_path) as server:
        first = server.post("/simple", targetXml=SERENADE, threshold=3, modelName="kept")
        (connection := server.connect()).request("POST", "/view", *multipart(LONG | {"ticket": "a"}))
        wait_until(lambda: server.doing("a") in ("reading", "reducing"))
        server.process.kill()
        connection.close()
    with Server(tmp_path) as server:
        assert server.post("/load", targetXml=SERENADE, modelFile="kept").body == first.body
        (connection := server.connect()).request("POST", "/view", *multipart(LONG | {"ticket": "b"}))
        wait_until(lambda: server.doing("b") in ("reading", "reducing"))
        assert (server.stop(), server.process.returncode) == ("", 0)
        assert json.loads(connection.getresponse().read())["error"] == "the server is stopping"
        connection.close()
