"""The tables of a network: the forms that they may take, and the words for each fault."""

import numpy as np
import pytest

import xlfuncs
from xlfuncs import udfs

A, B = {"name": "front", "arrivals": 1, "service": 0.5}, {"name": "back", "service": 0.75}
POOLS = [{"name": "front", "servers": 1}, {"name": "back", "servers": 1}]
CHAIN = [A | {"next": "back"}, B]


@pytest.mark.parametrize(
    "queues",
    [
        CHAIN,
        {
            "name": ["front", "back"],
            "arrivals": [1, None],
            "service": [0.5, 0.75],
            "next": ["back", float("nan")],
        },
        [
            [None, None, None, None, None],
            [" Next", "SERVICE", None, "Name ", "arrivals"],
            ["BACK 60%, back 0,4", "0,5", "", "Front", "1"],
            ["", None, None, " ", None],
            ["out", "exp(0.75)", None, "back", ""],
        ],
        [A | {"next": "back 60%\nback 40%", "room": np.float32("nan")}, B],
    ],
)
def test_each_form_gives_the_same(queues):
    """Two M/M/1 queues: 1 / (2 − 1) and 1 / (4/3 − 1)."""
    assert udfs.NETWORK_QUEUE("total_time", queues, POOLS) == pytest.approx(4)
    waits = xlfuncs.network_queue("mean_wait", queues, POOLS, ["front", "back"])
    assert waits == pytest.approx([0.5, 2.25])


@pytest.mark.parametrize(
    ("first", "second", "error", "words"),
    [
        (
            {"next": "bakc"},
            {},
            "#VALUE!",
            'Row 1 (front), column next: There is no queue "bakc". Did you mean back?',
        ),
        (
            {"patince": 1},
            {},
            "#VALUE!",
            'column 4: "patince" is not a column. Did you mean patience?',
        ),
        ({}, {"pools": "front; bak"}, "#VALUE!", "Row 2 (back), column pools: There is no pool"),
        ({}, {"name": "Front"}, "#VALUE!", "Row 2 (Front), column name: An earlier row"),
        (
            {"next": "back 70%; front 40%"},
            {},
            "#NUM!",
            "Row 1 (front), column next: Its shares add up to 110%",
        ),
        ({}, {"name": "side"}, "#VALUE!", "Row 2 (side), column pools: Nobody serves it"),
        ({"next": "back"}, {"reserve": 1}, "#NUM!", "Row 2 (back), column pools: Nobody serves it"),
        (
            {"next": "back"},
            {"next": "front"},
            "#NUM!",
            "Row 2 (back), column next: It leads round a loop",
        ),
        (
            {"room": 0, "if_lost": "front"},
            {},
            "#NUM!",
            "Row 1 (front), column if_lost: Whoever is turned away",
        ),
        (
            {"next": "back"},
            {"service": 1},
            "#NUM!",
            "Row 2 (back), column pools: There is no steady state",
        ),
        ({"patience": "same"}, {}, "#VALUE!", "Row 1 (front), column patience"),
        ({"success": 80}, {}, "#NUM!", "Row 1 (front), column success: It is 80"),
        ({}, {"service": None}, "#VALUE!", "Row 2 (back), column service: It is blank"),
        ({}, {"room": "#N/A"}, "#N/A", "Row 2 (back), column room"),
        ({"next": "back"}, {"arrivals": "backlog"}, "#VALUE!", "nobody can be sent to it"),
        ({"arrivals": 0}, {}, "#NUM!", "No queue has arrivals"),
        ({"next": "BAKC"}, {}, "#VALUE!", "Did you mean back?"),
        ({"next": "70% back"}, {}, "#VALUE!", 'Write them as in "doctor 70%; nurse 20%"'),
        ({"room": "none"}, {}, "#VALUE!", 'It may also be "unlimited"'),
        ({"#REF!": 1}, {}, "#REF!", "The header, column 4"),
        ({"reserve": 1}, {}, "#NUM!", "It cannot use the reserve of 1"),
    ],
)
def test_a_fault_is_named_with_its_place(first, second, error, words):
    call = "p_wait", [A | first, B | second], POOLS, "front"
    assert udfs.NETWORK_QUEUE(*call) == error
    assert words in udfs.QUEUE_EXPLAIN("NETWORK_QUEUE", *call)


def many(count, row):
    return [row | {"name": f"n{number}"} for number in range(count)]


@pytest.mark.parametrize(
    ("name", "call", "words"),
    [
        ("NETWORK_QUEUE", ("all", many(101, A), POOLS), "limit of 100 rows"),
        ("NETWORK_QUEUE", ("all", CHAIN, many(101, POOLS[0])), "limit of 100 rows"),
        (
            "NETWORK_QUEUE",
            ("all", CHAIN, [POOLS[0], {"name": "back"}]),
            "Row 2 (back), column servers",
        ),
        ("NETWORK_QUEUE", ("all", CHAIN, [POOLS[0] | {"stock": 3}, POOLS[1]]), "column stock"),
        ("NETWORK_QUEUE", ("mean_wait", CHAIN, POOLS), "is of one queue: front, back"),
        ("NETWORK_QUEUE", ("total_loss", CHAIN, POOLS, "back"), "Nobody enters back"),
        ("NETWORK_OVER_TIME", ("all", CHAIN, POOLS, {"length": [1] * 5001}), "limit is 10,000"),
        ("NETWORK_OVER_TIME", ("all", CHAIN, POOLS, {"length": 1e6}), "limit is 1,000,000"),
        (
            "NETWORK_OVER_TIME",
            ("all", CHAIN, POOLS, {"length": 1, "servers bak": 1}),
            "column servers bak",
        ),
        (
            "NETWORK_SERVERS",
            (CHAIN, POOLS, {"measure": "p_wait", "target": 20}),
            "Row 1, column target",
        ),
        (
            "NETWORK_SERVERS",
            (CHAIN, POOLS, {"measure": "service_level", "target": 0.8}),
            "Row 1, column x",
        ),
        (
            "NETWORK_OVER_TIME",
            ("all", CHAIN, POOLS, {"length": 1, "Arrivals Front Desk": "many"}),
            "Row 1, column arrivals Front Desk",
        ),
        (
            "NETWORK_QUEUE",
            ("all", {"name": ["front", "back"], "arrivals": [1], "service": 0.5}, POOLS),
            "differ in length: name has 2, arrivals has 1",
        ),
        ("NETWORK_SERVERS", (CHAIN, POOLS, {"measure": "p_wait", "target": 0}), "exactly 0"),
        (
            "NETWORK_SERVERS",
            ([A], {"name": "front"}, {"measure": "p_wait", "target": 0.1}, {"length": 1e7}),
            "limit is 1,000,000",
        ),
        ("NETWORK_SERVERS", (CHAIN, POOLS, {"measure": "p_service", "target": 1}), "exactly 1"),
        (
            "NETWORK_SERVERS",
            ([A, B], POOLS, {"measure": "p_wait", "target": 0.1, "name": "back"}),
            "Row 1 (back), column name: Nobody can reach",
        ),
        (
            "NETWORK_SERVERS",
            ([A | {"arrivals": "backlog"}], POOLS, {"measure": "p_wait", "target": 0.1}),
            "it has only a throughput",
        ),
    ],
)
def test_limits_and_faults_of_the_other_tables(name, call, words):
    assert getattr(udfs, name)(*call) in ("#NUM!", "#VALUE!")
    assert words in udfs.QUEUE_EXPLAIN(name, *call)


def test_a_hundred_queues_are_within_the_limit():
    queues = [row | {"next": f"n{place + 1}"} for place, row in enumerate(many(99, B))]
    queues = [queues[0] | {"arrivals": 1}, *queues[1:], B | {"name": "n99"}]
    assert udfs.NETWORK_QUEUE("total_time", queues, many(100, POOLS[0])) == pytest.approx(300)


def test_a_pool_that_serves_nobody_is_idle():
    spare = [*POOLS, {"name": "spare", "servers": 2}]
    call = "utilisation", [A], spare, {"length": 1}, "spare", None, "repeat"
    assert udfs.NETWORK_OVER_TIME(*call) == 0
