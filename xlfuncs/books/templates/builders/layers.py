"""Layers of defence: the cheapest mix of channels for a stream of threats, and for one raid."""

from itertools import product

from xlfuncs.books.templates import (
    Axis,
    Book,
    Chart,
    Column,
    Sheet,
    Table,
    Template,
    about,
    above,
    anything,
    at_least,
    between,
)
from xlfuncs.books.templates.status import explanation

_LAYERS, _KINDS = ("outer", "middle", "inner"), ("fast", "slow")
_MIXES = {"stream": "For the stream", "raid": "For the raid"}
_SEARCHES = {
    "stream": "NETWORK_SERVERS(queues,given_channels,goal)",
    "raid": "NETWORK_SERVERS(queues,given_pools,goal,raid)",
}


def fill(book: Book) -> None:
    about(
        book,
        purpose="Threats that get past one layer of defence meet the next. Which mix of channels is"
        " cheapest for the leak allowed, in a sustained stream and in one raid?",
        steps=[
            "On the sheet Inputs, describe the layers and the two kinds of threat.",
            "For two layers, give the third 0 channels. For one kind, set the other to 0 threats.",
            "Read the recommendation on the sheet Layers. A change takes some seconds to simulate.",
        ],
        assumptions=[
            "A channel engages one threat at a time, fast ones first. A shot must start while the"
            " threat is in reach. After a miss the channel shoots again, up to its shots.",
            "Threats come at random (Poisson), so the size of the raid varies about its mean. It"
            " meets idle channels, and a layer stops when its rounds are spent.",
            "In the stream the channels are reloaded as they go, so rounds are no limit.",
            "The answers are simulated. Two mixes that are very close may not be told apart.",
        ],
    )
    sheet = book.sheet("Layers", "Which mix of layers is cheapest?", widths=(36, 18, 18, 22, 22))
    _answer(sheet)
    _workings(book, *_inputs(book))


def _leaks(mix: str) -> dict[str, str]:
    return {
        "stream": f'NETWORK_QUEUE("total_loss",queues,{mix}_channels)',
        "raid": f'NETWORK_OVER_TIME("total_loss",queues,{mix}_pools,raid)',
    }


def _answer(sheet: Sheet) -> None:
    verdict = '"Neither mix holds both the stream and the raid: choose by which you expect."'
    for mix, other_case in (("raid", 1), ("stream", 2)):
        counts = (f'"&INDEX({mix}_mix,{i})&" {layer}' for i, layer in enumerate(_LAYERS, 1))
        choose = '"Choose {}, {} and {} channels: the cheapest mix for both stream and raid."'
        holds = f"INDEX({mix}_leaks,{other_case})<=leak_allowed"
        verdict = f"IF({holds},{choose.format(*counts)},{verdict})"
    none = '"No mix was found. The reason is on the sheet Workings."'
    sheet.worksheet.activate()  # the workbook opens at its recommendation
    sheet.define("recommendation", sheet.row, 0)
    sheet.text(f"=IF(COUNT(stream_leaks,raid_leaks)=4,{verdict},{none})", look="status")
    sheet.heading("The cheapest mixes")
    layers = Column("Channels in the layer", values=_LAYERS, align="left", key="Layer")
    found = (Column(_MIXES[m], spill=f"={call}", name=f"{m}_mix") for m, call in _SEARCHES.items())
    mixes = sheet.table("mixes", layers, *found)
    leaks = [Column("Share that leaks", values=("in the stream", "in the raid"), align="left")]
    for mix, header in _MIXES.items():
        formulas = [f"={call}" for call in _leaks(mix).values()]
        leaks.append(Column(header, formulas=formulas, format="0.00%", name=f"{mix}_leaks"))
    sheet.table("leaks", *leaks)
    sheet.text(*(f'="The {m}, with its mix. "&{explanation(_leaks(m)[m])}' for m in _MIXES))
    sheet.gap()
    for mix in _MIXES:
        cost = f"=SUMPRODUCT({mix}_mix,channel_costs)"
        sheet.result(f"{mix}_cost", f"Cost of the mix for the {mix}", cost, "", answer=True)
    sheet.status(
        ("COUNT(stream_cost,raid_cost)=2", "no mix was found. See the sheet Workings."),
        ("COUNT(stream_leaks,raid_leaks)=4", "a leak has no value."),
        name="status",
    )
    chart = Chart(
        "Channels in each layer",
        "The channels of the outer, middle and inner layers, in the two cheapest mixes.",
        Axis("Layer"),
        Axis("Channels", "0", low=0),
        mixes.series("Layer", draw="bars"),
    )
    sheet.chart(sheet.reserve(14), chart)


def _inputs(book: Book) -> tuple[Table, Table]:
    sheet = book.sheet("Inputs", "The layers and the threats", widths=(26, *[13] * 8))
    sheet.heading("The goal and the raid")
    leak = between(0.001, 0.5, percent=True)
    sheet.input("leak_allowed", "Leak allowed", 0.02, "of threats", leak, "0.0%")
    sheet.input("raid_minutes", "The raid arrives within", 5, "minutes", between(0.01, 1440))
    sheet.input("shot_cv", "Spread of a shot's time", 0.3, "sd / mean", between(0, 2))
    sheet.heading("Threats")
    threats = sheet.table(
        "threats",
        Column("Kind", values=_KINDS, align="left"),
        Column("A minute, in the stream", values=(1, 3), rule=between(0, 100), key="rate"),
        Column("In the raid, on average", values=(10, 30), rule=between(0, 1000), key="count"),
    )
    sheet.heading("Layers")
    sheet.text("Leave the channels blank to have them found. 0 means that there is no such layer.")
    whole, reach = at_least(1, whole=True), "Minutes in reach, if"
    layers = sheet.table(
        "layers",
        Column("Layer", values=_LAYERS, align="left"),
        Column("Channels", values=(None, None, 2), rule=anything("A whole number, or blank.")),
        Column(
            "Cost of a channel", values=(8, 6, 4), rule=above(0), key="cost", name="channel_costs"
        ),
        Column("Rounds for a channel", values=(10, 6, 5), rule=whole, key="rounds"),
        Column("Shots at a threat", values=(2, 2, 2), rule=whole, key="shots"),
        Column("Minutes for a shot", values=(1.2, 0.6, 0.2), rule=between(0.01, 60), key="time"),
        Column(
            "Chance of a kill", values=(0.8, 0.75, 0.6), rule=between(0, 1), format="0%", key="kill"
        ),
        Column(f"{reach} fast", values=(1.5, 0.6, 0.2), rule=between(0, 600), key="fast"),
        Column(f"{reach} slow", values=(4, 2, 0.6), rule=between(0, 600), key="slow"),
    )
    return threats, layers


def _workings(book: Book, threats: Table, layers: Table) -> None:
    def table(name: str, title: str, header: str, rows: list[list[object]]) -> Table:
        """The functions take a table with its header, under the name given."""
        sheet.heading(title)
        cells = zip(header.split(", "), zip(*rows, strict=True), strict=True)
        made = sheet.table(f"{name}_table", *(Column(key, formulas=list(c)) for key, c in cells))
        sheet.define(name, made.top, 0, made.rows + 1, len(made.keys))
        return made

    sheet = book.sheet("Workings", "The tables that the functions read", widths=[17] * 9)
    sheet.heading("The searches, for the stream and for the raid")
    sheet.text(*(f"={explanation(call)}" for call in _SEARCHES.values()))
    queues: list[list[object]] = [
        [
            f"{layer} {kind}",
            0 if i else f"={threats.cell('rate', k)}",
            f'=QUEUE_LAW("gamma",{layers.cell("time", i)},shot_cv*{layers.cell("time", i)})',
            f'=QUEUE_LAW("fixed",{layers.cell(kind, i)})',
            layer,
            k + 1,
            f"={layers.cell('kill', i)}",
            f"={layers.cell('shots', i)}",
            f"{_LAYERS[i + 1]} {kind}" if layer != _LAYERS[-1] else "out",
        ]
        for (k, kind), (i, layer) in product(enumerate(_KINDS), enumerate(_LAYERS))
    ]
    header = "name, arrivals, service, patience, pools, priority, success, attempts, if_lost"
    table("queues", "A queue for each layer and kind", header, queues)
    rates = [f"={threats.cell('count', k)}/raid_minutes" for k in range(len(_KINDS))]
    header = "length, arrivals outer fast, arrivals outer slow"
    table("raid", "The raid, as one period", header, [["=raid_minutes", *rates]])
    table("goal", "The target", "measure, target", [["total_loss", "=leak_allowed"]])
    for mix in ("given", *_MIXES):
        pools: list[list[object]] = []
        for i, layer in enumerate(_LAYERS):
            given = f'={layers.cell("Channels", i)}&""'  # so that a blank stays blank
            servers = given if mix == "given" else f"=INDEX({mix}_mix,{i + 1})"
            pools.append(
                [layer, servers, *(f"={layers.cell(key, i)}" for key in ("cost", "rounds"))]
            )
        made = table(f"{mix}_pools", f"Pools: the {mix} mix", "name, servers, cost, stock", pools)
        sheet.define(f"{mix}_channels", made.top, 0, made.rows + 1, 3)  # the stream has no stock


TEMPLATE = Template("layers", "Layers of defence", fill)
