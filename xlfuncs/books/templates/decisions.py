"""Two aids to choosing the servers: how sure one can be with rough inputs, and what costs least."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlfuncs.books.templates.book import Book
from xlfuncs.books.templates.charts import Axis, Chart
from xlfuncs.books.templates.rules import Rule, at_least, between, one_of
from xlfuncs.books.templates.sheet import Sheet
from xlfuncs.books.templates.style import DECIMAL, WHOLE
from xlfuncs.books.templates.tables import Column, Table
from xlfuncs.books.templates.words import counted, phrase

_CASES, _FEWER_CASES = 256, 64
_CHART_ROWS, _PASSES, _PASS_ROWS = 13, 3, 21
_LOSS = "0.00%"
_NONE = '"none will do"'
_SHAPES = one_of("even", "peaked")
_FEWEST = "=MAX(1,MIN(case_needs)-1)"


class Rough(NamedTuple):
    """An input that may be only roughly known."""

    name: str
    label: str
    rule: Rule
    spread: float = 0.25
    """The share either way at which its low and high values start."""


class Decision(NamedTuple):
    """A choice of servers. Formulas lack the =, use the inputs' names, and must work on ranges."""

    noun: str
    """For one server. Its plural is the name of the input that holds their number."""
    loss: str
    """The share lost."""
    losses: str
    """What that share is called."""


def _with(formula: str, replacements: Mapping[str, str]) -> str:
    return re.sub(r"\w+", lambda word: replacements.get(word[0], word[0]), formula)


def advice(noun: str, needed: str, goal: str, *, with_doubt: bool = True) -> str:
    """The opening sentence of a workbook with these sheets. `goal` says what the servers do."""
    sure = phrase("; {servers_to_be_sure} if you want to be {100*confidence}% sure")
    never = phrase("; no number makes you {100*confidence}% sure")
    never = f'IF(servers_to_be_sure={_NONE},{never},"")'
    doubt = f"{{IF(ISNUMBER(servers_to_be_sure),{sure},{never})}}" * with_doubt
    cost = 'IF(ISNUMBER(cheapest_servers)," The cheapest number is "&cheapest_servers&".","")'
    return f"It takes {counted(needed, noun)} to {goal}{doubt}.{{{cost}}}"


def add_uncertainty(
    book: Book,
    decision: Decision,
    inputs: Sequence[Rough],
    *,
    laws: Mapping[str, str],
    arrivals: str,
    needed: str,
    is_quick: str = "TRUE",
    is_slow: str = "FALSE",
) -> None:
    """Add the sheets Uncertainty and Cases.

    `needed` gives the servers that meet the target, or text if none do. It and the loss may use
    the named cells in `laws`, which holds their formulas. `arrivals` is that argument as it stands
    in both: it is left blank in a case that is not tried.
    The two conditions say whether a case takes about a millisecond, or may be simulated.
    """
    servers, losses = f"{decision.noun}s", decision.losses
    sheet = book.sheet(
        "Uncertainty",
        "What if the inputs are only roughly known?",
        "Each input varies from its low to its high value, independently of the others. The sheet"
        " Cases tries many mixes of them.",
        widths=(40, *[14] * 6),
    )
    sheet.sentence(
        f"With {counted(servers, decision.noun)} you meet the target in "
        "{ROUND(100*chance_met,0)}% of cases. What matters most:"
        " {LOWER(INDEX(inputs_by_effect,1))}.",
        needs="chance_met",
        otherwise="No cases were tried. The status below says why.",
    )
    sheet.heading("Inputs")
    sheet.text("Type over the low and high values. Until you do, they follow the likely ones.")
    ranges = _ranges(sheet, inputs)
    sheet.gap()
    note = "even: all values alike. peaked: the likely one most often."
    sheet.input("range_shape", "Between low and high", "even", "", _SHAPES, note=note)
    sure = between(0.5, 0.99, percent=True)
    sheet.input("confidence", "How sure you want to be", 0.95, "", sure, "0%")
    note = f"Blank: {_CASES}, or fewer where each is slow."
    count = between(0, _CASES, whole=True)
    sheet.input("cases_wanted", "Cases to try", None, "", count, note=note)

    def result(name: str, label: str, formula: str, form: str = _LOSS, *, main: bool) -> None:
        sheet.result(name, label, f'=IF(cases>0,{formula},"–")', "", form, answer=main)

    sheet.heading("Answer")
    met = "SUMPRODUCT(ISNUMBER(case_needs)*(case_needs<={}))/cases".format
    result("chance_met", "Chance of meeting the target", met(servers), "0%", main=True)
    enough = f"IF(COUNT(case_needs)>=sure_cases,SMALL(case_needs,sure_cases),{_NONE})"
    enough = f'IF(cases>sure_cases,{enough},"–")'
    label = "=" + phrase(f"{servers.capitalize()} needed to be {{100*confidence}}% sure")
    result("servers_to_be_sure", label, enough, WHOLE, main=True)
    result("mean_loss", f"{losses}, on average", "AVERAGE(case_losses)", main=False)
    result("low_loss", "    1 case in 20 is below", "PERCENTILE(case_losses,0.05)", main=False)
    result("high_loss", "    1 case in 20 is above", "PERCENTILE(case_losses,0.95)", main=False)
    sheet.status(
        ("ranges_hold", "each likely value must lie between its low and its high one."),
        ("cases>0", "such even times can take seconds a case. Type how many to try, such as 20."),
        ("cases>sure_cases", "these are too few cases to be so sure."),
        ("ISNUMBER(servers_to_be_sure)", f"in too many cases no number of {servers} is enough."),
        name="uncertainty_status",
    )
    spots = sheet.reserve(15), sheet.reserve(13)

    sheet.heading("Workings")
    low, likely, high = (ranges.column(key) for key in ("Low", "Likely", "High"))
    held = f"=SUMPRODUCT(ISNUMBER({low})*ISNUMBER({high})*({low}<={likely})*({likely}<={high}))"
    sheet.result("ranges_hold", "Each range holds its likely value", f"{held}={len(inputs)}")
    usual = f"IF({is_slow},0,IF({is_quick},{_CASES},{_FEWER_CASES}))"
    cases = f"=IF(ranges_hold,IF(ISNUMBER(cases_wanted),MIN(cases_wanted,{_CASES}),{usual}),0)"
    sheet.result("cases", "Cases tried", cases)
    sheet.result("sure_cases", "Of which must meet the target", "=ROUND(confidence*cases,0)")
    sheet.result("likely_loss", f"{losses}, at the likely values", f"={decision.loss}", "", _LOSS)
    step = f"=MAX(1,ROUNDUP((MAX(case_needs)-MIN(case_needs)+2)/{_CHART_ROWS - 1},0))"
    sheet.result("chart_step", "Step in the chart", step, servers)
    chances = sheet.table(
        "chance_by_servers",
        Column(servers.capitalize(), key="n", first=_FEWEST, formula="=[^n]+chart_step"),
        Column("Chance", formula=f"=IF(cases>0,{met('[n]')},0)", format="0%"),
        Column("Wanted", formula="=confidence", format="0%"),
        rows=_CHART_ROWS,
    )
    chart = Chart(
        "Chance of meeting the target",
        f"The chance rises as {servers} are added. A level line marks how sure you want to be.",
        Axis(servers.capitalize(), "0"),
        Axis("Share of cases", "0%", low=0, high=1, step=0.2),
        [chances.curve("n", "Chance", draw="bars"), chances.curve("n", "Wanted")],
    )
    sheet.chart(spots[0], chart)
    ends = _cases(book, decision, inputs, laws, arrivals, needed)
    sheet.chart(spots[1], _tornado(sheet, decision, inputs, ends))
    sheet.gap()
    for row, (name, label, *_) in enumerate(inputs):
        three = sheet.reference(ranges.top + 1 + row, 1, width=3)
        low, high = f"MIN({three})", f"MAX({three})"
        peaked = f'QUEUE_LAW("triangular",{low},{name},0,{high})'
        law = f'=IF(range_shape="peaked",{peaked},QUEUE_LAW("uniform",{low},{high}))'
        sheet.words(f"{name}_range", label, law)


def _cases(
    book: Book,
    decision: Decision,
    inputs: Sequence[Rough],
    laws: Mapping[str, str],
    arrivals: str,
    needed: str,
) -> Table:
    """Add the sheet Cases, and return its table of each input alone at its two ends."""
    columns = {rough.name: f"[{rough.label}]" for rough in inputs} | {n: f"[{n}]" for n in laws}

    def where(tried: str, formula: str) -> str:
        formula = formula.replace(arrivals, f'IF({tried},{arrivals},"")', 1)
        return f'=IF({tried},{_with(formula, columns)},"")'

    widths = (8, *[21] * len(inputs), *[44] * len(laws), 16, 18)
    sheet = book.sheet("Cases", "The cases tried", widths=widths)
    texts = [Column(name, spill=f"={_with(law, columns)}") for name, law in laws.items()]
    tried = "[Case]<=cases"
    sheet.table(
        "all_cases",
        Column("Case", values=range(1, _CASES + 1)),
        *(
            Column(r.label, spill=f"=LAW_DRAWS({r.name}_range,{_CASES},{i})", format="#,##0.000")
            for i, r in enumerate(inputs, 1)
        ),
        *texts,
        Column(
            decision.losses, spill=where(tried, decision.loss), format=_LOSS, name="case_losses"
        ),
        Column(f"{decision.noun.title()}s needed", spill=where(tried, needed), name="case_needs"),
        freeze=True,
    )
    sheet.heading("Each input alone, at its low and then its high value")
    moved = [(rough, end) for rough in inputs for end in ("_low", "_high")]
    return sheet.table(
        "end_cases",
        Column("Case", values=range(1, len(moved) + 1)),
        *(
            Column(r.label, formulas=[f"={r.name}{end * (one is r)}" for one, end in moved])
            for r in inputs
        ),
        *texts,
        Column(decision.losses, spill=where("[Case]*cases>0", decision.loss), format=_LOSS),
    )


def _ranges(sheet: Sheet, inputs: Sequence[Rough]) -> Table:
    """The low, likely and high value of each input. The ends are named after it."""
    table = sheet.table(
        "input_ranges",
        Column("Input", values=[rough.label for rough in inputs], align="left"),
        Column("Low"),
        Column("Likely", formulas=[f"={rough.name}" for rough in inputs]),
        Column("High"),
    )
    for row, rough in enumerate(inputs, table.top + 1):
        for end, factor in (("Low", 1 - rough.spread), ("High", 1 + rough.spread)):
            sheet.formula(row, table.place(end), f"={factor:g}*{rough.name}", sheet.look("input"))
            sheet.validate(row, table.place(end), rough.rule)
            sheet.define(f"{rough.name}_{end.lower()}", row, table.place(end))
    return table


def _tornado(sheet: Sheet, decision: Decision, inputs: Sequence[Rough], ends: Table) -> Chart:
    """How the loss moves as each input alone goes to its two ends."""

    def at(end: str, first: int) -> Column:
        losses = (ends.cell(decision.losses, row) for row in range(first, ends.rows, 2))
        changes = [f"=IF(cases>0,{loss}-likely_loss,0)" for loss in losses]
        return Column(f"Change when {end}", key=end, formulas=changes, format=_LOSS)

    def ranked(key: str) -> str:
        return f"=INDEX({effects.column(key)},MATCH(LARGE(effects,[Rank]),effects,0))"

    effects = sheet.table(
        "effect_by_input",
        Column("Input", values=[rough.label for rough in inputs], align="left"),
        at("low", 0),
        at("high", 1),
        # The row breaks ties.
        Column("Effect", formula="=ABS([high]-[low])+1E-14/ROW()", format=_LOSS, name="effects"),
    )
    table = sheet.table(
        "ranked_effects",
        Column("Input, by effect", formula=ranked("Input"), align="left", name="inputs_by_effect"),
        Column("At its low value", formula=ranked("low"), format=_LOSS),
        Column("At its high value", formula=ranked("high"), format=_LOSS),
        Column("Rank", values=range(1, len(inputs) + 1)),
    )
    return Chart(
        "Which input matters most?",
        "A bar each way for each input, the widest on top: the change as it goes to its two ends.",
        Axis("Input"),
        Axis(f"{decision.losses}: change from the likely case", "+0.0%;-0.0%;0"),
        table.series(*table.keys[:3], draw="bars"),
        sideways=True,
    )


def add_costs(book: Book, decision: Decision, *, hourly: str, fewest: str = "1") -> None:
    """Add the sheet Cost. It reads the name `load`, and `hourly` gives the arrivals in an hour."""
    noun, servers = decision.noun, f"{decision.noun}s"
    sheet = book.sheet("Cost", f"How many {servers} cost least?", widths=(30, *[16] * 5))
    sheet.sentence(
        f"The cheapest is {counted('cheapest_servers', noun)}, at {{ROUND(least_cost,2)}} an hour"
        f" with the losses. Your {{{servers}}} would cost {{ROUND(your_cost,2)}}.",
        needs="least_cost",
        otherwise=f"Type both costs to see the cheapest number of {servers}.",
    )
    sheet.heading("Inputs, both optional")
    sheet.input("server_cost", f"Cost of one {noun}", None, "an hour", at_least(0))
    sheet.input("loss_cost", "Cost of one loss", None, "each", at_least(0))

    def cost(number: str) -> str:
        lost = f"{hourly}*({_with(decision.loss, {servers: number})})"
        return f'=IF(COUNT(server_cost,loss_cost)=2,server_cost*{number}+loss_cost*{lost},"–")'

    def best(at: int, otherwise: str) -> str:
        found = f"INDEX(tried_{at},MATCH(MIN(costs_{at}),costs_{at},0))"
        return f"IF(COUNT(costs_{at})>0,{found},{otherwise})"

    sheet.heading("Answer, for the likely inputs and whatever the target")
    sheet.result("cheapest_servers", "Cheapest number", "=" + best(_PASSES, '"–"'), servers, WHOLE)
    least = f'=IF(ISNUMBER(cheapest_servers),MIN(costs_{_PASSES}),"–")'
    sheet.result("least_cost", "Its cost, with the losses", least, "an hour", DECIMAL)
    sheet.result("your_cost", f"With your {servers}", cost(servers), "an hour", DECIMAL)
    sheet.text(f'=IF(step_{_PASSES}>1,"Found only to the nearest "&step_{_PASSES},"")')
    sheet.heading("The search")
    sheet.text("The first pass runs far past the load. Each later one looks closer, near the best.")
    columns, first, span = [], fewest, "(load+6*SQRT(load)+6)"
    for at in range(1, _PASSES + 1):
        step = f"step_{at}"
        sheet.result(step, f"Step in pass {at}", f"=ROUNDUP({span}/{_PASS_ROWS - 1},0)", servers)
        below = f"=[^Pass {at}]+{step}"
        columns += [
            Column(f"Pass {at}", first=f"={first}", formula=below, name=f"tried_{at}"),
            Column(f"Cost {at}", formula=cost(f"[Pass {at}]"), format=DECIMAL, name=f"costs_{at}"),
        ]
        first, span = f"MAX({fewest},{best(at, '0')}-{step})", f"2*{step}"
    sheet.table("cost_search", *columns, rows=_PASS_ROWS)
