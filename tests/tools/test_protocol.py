"""`gp2c lsp` on the wire: how it ends, and what it sends to clients that support little."""

import json
import re
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "gp2c", "lsp"]
INITIALIZE = {"id": "start", "method": "initialize", "params": {"capabilities": {}}}
SHUTDOWN, EXIT = {"id": "end", "method": "shutdown"}, {"method": "exit"}
FILE = {"uri": "file:///p.gp2"}
LINES = ["Main = [", 'r(n: int) [ (1, "é😀":n # gray) | ] => [ | ] interface = {}', "] r"]


def framed(*calls):
    bodies = [json.dumps({"jsonrpc": "2.0", **each}) for each in calls]
    return "".join(f"Content-Length: {len(each)}\r\n\r\n{each}" for each in bodies).encode()


@pytest.mark.parametrize(
    ("calls", "status"),
    [
        pytest.param([INITIALIZE, SHUTDOWN, EXIT], 0, marks=pytest.mark.slow),
        pytest.param([INITIALIZE, SHUTDOWN], 0, marks=pytest.mark.slow),
        ([INITIALIZE, EXIT], 1),
        pytest.param([INITIALIZE], 1, marks=pytest.mark.slow),
        pytest.param([EXIT], 1, marks=pytest.mark.slow),
        ([], 0),  # This is how the VS Code extension tries the command.
    ],
)
def test_the_exit_status_says_whether_there_was_a_shutdown(calls, status):
    done = subprocess.run(COMMAND, input=framed(*calls), capture_output=True)
    assert (done.returncode, done.stderr) == (status, b"")


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_ends_the_server_while_its_input_is_open(number):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(COMMAND, bufsize=0, **pipes) as server:
        server.stdin.write(framed(INITIALIZE))
        server.stdout.readline()
        server.send_signal(number)
        assert (server.wait(10), server.stderr.read()) == (-number, b"")


def answers(capabilities, column):
    """The results by method, for a hover at that column of the second line."""
    item = {**FILE, "languageId": "gp2", "version": 1, "text": "\n".join(LINES)}
    place = {"line": 1, "character": column}
    requests = {
        "hover": {"position": place},
        "documentSymbol": {},
        "codeAction": {"range": {"start": place, "end": place}, "context": {"diagnostics": []}},
        "semanticTokens/full": {},
    }
    calls = [
        {**INITIALIZE, "params": {"capabilities": capabilities}},
        {"method": "textDocument/didOpen", "params": {"textDocument": item}},
        *(
            {"id": name, "method": f"textDocument/{name}", "params": {"textDocument": FILE, **rest}}
            for name, rest in requests.items()
        ),
    ]
    printed = subprocess.check_output(COMMAND, input=framed(*calls, SHUTDOWN, EXIT)).decode()
    messages = map(json.loads, re.split(r"(?:Content-.*\r\n)+\r\n", printed)[1:])
    return {each["id"]: each["result"] for each in messages if "id" in each}


def test_a_client_that_declares_nothing():
    found = answers({}, LINES[1].index("n #") + 1)  # The emoji is two units of UTF-16.
    assert found["hover"]["contents"] == {"kind": "plaintext", "value": "n: int"}
    outline = [(it["name"], it.get("containerName")) for it in found["documentSymbol"]]
    assert outline == [("Main", None), ("r", "Main")]
    assert all(it["location"]["uri"] == FILE["uri"] for it in found["documentSymbol"])
    assert found["codeAction"] == []


def test_a_client_with_its_own_encoding_markup_and_token_types():
    tokens = {"requests": {}, "tokenTypes": ["string"], "tokenModifiers": [], "formats": []}
    capabilities = {
        "general": {"positionEncodings": ["utf-8"]},
        "textDocument": {"hover": {"contentFormat": ["markdown"]}, "semanticTokens": tokens},
    }
    found = answers(capabilities, LINES[1].encode().index(b"n #"))
    assert found["hover"]["contents"] == {"kind": "markdown", "value": "```text\nn: int\n```"}
    kinds = found["start"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"]
    string = [1, LINES[1].index('"'), len('"é😀"'.encode()), kinds.index("string"), 0]
    assert found["semanticTokens/full"]["data"] == string
