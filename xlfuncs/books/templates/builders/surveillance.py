"""Tracks can be lost while they wait or are being classified. How many are classified?"""

from xlfuncs.books.templates import (
    DECIMAL,
    PERCENT,
    WHOLE,
    Axis,
    Book,
    Chart,
    Column,
    Series,
    Table,
    Template,
    about,
    above,
    at_least,
    between,
    measure_row,
    method_note,
    one_of,
)
from xlfuncs.books.templates.decisions import Decision, Rough, add_costs, add_uncertainty, advice

_LOADS = [step / 10 for step in range(21)]
_LOAD_AXIS = Axis("Load on one operator (erlangs)", low=0, high=2, step=0.5)
_SHARE_AXIS = Axis("Share classified", "0%", low=0, high=1, step=0.2)
_TIMES = "time_in_view,time_to_classify"
_LAWS = 'time_to_classify,QUEUE_LAW("fixed",time_in_view)'
_NEEDED = f'SERVERS_NEEDED("p_service",goal,track_rate/60,{_LAWS},"hold")'


def fill(book: Book) -> None:
    about(
        book,
        purpose="A radar or sonar track can be lost at any time, even while an operator is"
        " classifying it. What share of tracks is classified, and what would improve it?",
        steps=[
            "On the sheet Surveillance, type your own values in the boxed cells.",
            "Uncertainty shows how sure you can be, if your inputs are only roughly known.",
            "Cost finds the cheapest number of operators, if you can price a loss.",
            "Access shows the gain from passing over tracks that cannot be finished in time.",
            "Teams shows that gain for teams of three sizes, with realistic classification times.",
            "Service law shows how much the spread of classification times matters.",
            "Order shows, by simulation, which track to take next when there are too many.",
        ],
        assumptions=[
            "Tracks appear as a sustained, random (Poisson) stream, and each stays in view for"
            " the same time, except where a row says otherwise.",
            "Limited holding time: work on a track that is lost is wasted. Restricted access: an"
            " operator knows how long a track will take, and skips it if it would be lost.",
            "Classification times are exponential, except where another law is named.",
            "One team shares one queue of tracks. Operators who work apart each get an equal share"
            " of the tracks, at random, and never help one another.",
            "The sheets Access and Service law are for operators apart, as in the report.",
        ],
        source="S. Bocquet, Queueing Theory with Reneging, DSTO-TR-1772, 2005, sections 2 to 6.",
    )
    _main_sheet(book)
    _decisions(book)
    _access_sheet(book)
    _teams_sheet(book)
    _law_sheet(book)
    _order_sheet(book)


def _main_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Surveillance",
        "What share of tracks is classified?",
        "A track can be lost while it waits, or while it is being classified.",
        widths=(46, 14, 14, 16, 16, 18),
    )
    goal = "classify {100*goal}% of tracks"
    sheet.sentence(
        advice("operator", "operators_needed", goal),
        needs="operators_needed",
        otherwise=f"No number of operators was found to {goal}. The status below says why.",
    )
    sheet.heading("Inputs")
    sheet.input("track_rate", "New tracks", 5, "a minute", at_least(0))
    sheet.input("time_to_classify", "Mean time to classify", 30, "seconds", above(0))
    sheet.input("time_in_view", "Time in view", 60, "seconds", above(0))
    sheet.input("operators", "Operators", 3, "operators", between(1, 1000, whole=True))
    sheet.input("goal", "Share to classify", 0.8, "of tracks", between(0, 1, percent=True), PERCENT)

    sheet.heading("Answer")
    held = f"=P_SERVICE_DETHOLD(load,operators,{_TIMES})"
    sheet.result("classified", "Tracks classified", held, "of tracks", PERCENT, answer=True)
    table = f'RENEGE_QUEUE("all",track_rate/60,{_LAWS},operators,"aware")'
    restricted, error, method = (f"={cell}" for cell in measure_row("p_service", table))
    sheet.result(
        "restricted",
        "If they skip tracks that cannot be finished",
        restricted,
        "of tracks",
        PERCENT,
        note=method_note("restricted_method", "restricted_error"),
        answer=True,
    )
    best = "=1-EXP(-time_in_view/time_to_classify)"
    note = "The rest take too long to classify."
    sheet.result("most_possible", "With unlimited operators", best, "of tracks", PERCENT, note=note)
    sheet.text("The next three answers are for a team that skips no tracks.")
    for name, label, call, unit, form in (
        ("operators_needed", "Operators needed for that share", _NEEDED, "operators", WHOLE),
        (
            "most_tracks",
            "Most new tracks for these operators",
            f'60*MAX_ARRIVALS("p_service",goal,{_LAWS},operators,"hold")',
            "a minute",
            DECIMAL,
        ),
        (
            "view_needed",
            "Time in view that these operators need",
            'TIME_NEEDED("p_service",goal,track_rate/60,time_to_classify,operators,"hold")',
            "seconds",
            "0.0",
        ),
    ):
        sheet.result(name, label, f'=IFNA({call},"none will do")', unit, form, answer=True)
    sheet.status(
        ("ISNUMBER(classified)", "an input is not valid."),
        ("goal<most_possible", "too many tracks take too long for that share to be reached."),
        ("classified>=goal", "these operators classify less than that share."),
        ("COUNT(operators_needed,most_tracks,view_needed)=3", "a search has no answer."),
        name="status",
    )
    spot = sheet.reserve(15)

    sheet.heading("Workings")
    sheet.result("load", "Offered load", "=track_rate/60*time_to_classify", "erlangs", DECIMAL)
    sheet.result("own_load", "Load on each operator", "=load/operators", "erlangs", DECIMAL)
    sheet.result("restricted_error", "Error of the share with skipping, ±", error, "", "0.000%")
    sheet.words("restricted_method", "Its method", method)

    sheet.heading("Other ways to work")
    sheet.text(
        "Restricted access means skipping the tracks that cannot be finished in time. Apart means"
        " that each operator has an equal share of the tracks and no help from the others, so one"
        " may be idle while another has a queue. Compare a team with a team, and apart with apart."
    )
    cases = {
        "One team, limited holding time (above)": "=classified",
        "One team, restricted access (above)": "=restricted",
        "One team, random time in view": f"=P_SERVICE_EXPHOLD(load,operators,{_TIMES})",
        "Apart, limited holding time": f"=P_SERVICE_DETHOLD(own_load,1,{_TIMES})",
        "Apart, restricted access": f"=P_SERVICE_AWARE(own_load,{_TIMES})",
        "Apart, limited holding time, fixed times": f"=P_SERVICE_MD1HOLD(own_load,{_TIMES})",
        "Apart, restricted access, fixed times": f"=P_SERVICE_MD1AWARE(own_load,{_TIMES})",
    }
    sheet.table(
        "ways",
        Column("Way of working", values=list(cases), align="left"),
        Column("Classified", formulas=list(cases.values()), format=PERCENT),
    )
    sheet.heading("With more or fewer operators")
    share = f"=P_SERVICE_DETHOLD(load,[Operators],{_TIMES})"
    team = sheet.table(
        "by_operators",
        Column("Operators", first="=MAX(1,operators-4)", formula="=[^Operators]+1", align="left"),
        Column("Classified", spill=share, format=PERCENT),
        Column("Your goal", formula="=goal", format=PERCENT),
        rows=9,
    )
    series = [
        team.curve("Operators", "Classified", draw="bars"),
        team.curve("Operators", "Your goal"),
    ]
    title = "Tracks classified, by number of operators"
    description = "The share rises with each operator, then levels off. A line marks your goal."
    sheet.chart(spot, Chart(title, description, Axis("Operators", "0"), _SHARE_AXIS, series))


def _decisions(book: Book) -> None:
    loss = f'1-RENEGE_QUEUE("p_service",track_rate/60,{_LAWS},operators,"hold")'
    decision = Decision("operator", loss, "Tracks lost")
    add_uncertainty(
        book,
        decision,
        [
            Rough("track_rate", "New tracks a minute", at_least(0)),
            Rough("time_to_classify", "Seconds to classify", above(0), spread=0.1),
            Rough("time_in_view", "Seconds in view", above(0), spread=0.1),
        ],
        laws={},
        arrivals="track_rate/60",
        needed=f'IFNA({_NEEDED},"none")',
    )
    add_costs(book, decision, hourly="60*track_rate")


def _in_pairs(table: Table, names: list[str]) -> list[Series]:
    """Curves against the load. Each pair shares a colour, and its first is dashed."""
    return [
        table.curve("Load", name, colour=place // 2, dash=1 - place % 2)
        for place, name in enumerate(names)
    ]


def _access_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Access",
        "Limited holding time or restricted access?",
        "Skipping the tracks that cannot be finished wastes no work. The gain grows with the load."
        " The curves are for one operator who works apart, with no help from the others.",
        widths=(20,) * 5,
    )
    spot = sheet.reserve()
    calls = {
        "Limited holding time, exponential": "P_SERVICE_DETHOLD([Load],1,",
        "Restricted access, exponential": "P_SERVICE_AWARE([Load],",
        "Limited holding time, fixed": "P_SERVICE_MD1HOLD([Load],",
        "Restricted access, fixed": "P_SERVICE_MD1AWARE([Load],",
    }
    table = sheet.table(
        "by_access",
        Column("Load (erlangs)", key="Load", values=_LOADS, format="0.0"),
        *(Column(name, spill=f"={call}{_TIMES})", format=PERCENT) for name, call in calls.items()),
    )
    series = _in_pairs(table, list(calls))
    description = "Restricted access classifies more tracks, above all with fixed times."
    title = "Share classified, by rule and law of classification time"
    sheet.chart(spot, Chart(title, description, _LOAD_AXIS, _SHARE_AXIS, series))


def _teams_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Teams",
        "What does a team gain from restricted access?",
        "Without it, a large team in overload does worse than a small one: every track waits until"
        " it is nearly lost. With it, a larger team always does better.",
        widths=(30, *[16] * 6),
    )
    sheet.heading("Inputs")
    shapes, note = one_of("erlang", "lognormal"), "lognormal has more very long times."
    sheet.input("work_family", "Shape of classification times", "erlang", "", shapes, note=note)
    note = "For erlang, the nearest that whole phases give."
    sheet.input(
        "work_cv", "Their standard deviation", 0.5, "times the mean", between(0.25, 2), note=note
    )
    teams = {"Small": 2, "Medium": 5, "Large": 20}
    for team, size in teams.items():
        whole = between(1, 1000, whole=True)
        sheet.input(f"{team.lower()}_team", f"{team} team", size, "operators", whole)
    sheet.heading("Workings")
    second = 'IF(work_family="erlang",MAX(1,ROUND(1/work_cv^2,0)),work_cv*time_to_classify)'
    sheet.words(
        "team_law", "Time to classify", f"=QUEUE_LAW(work_family,time_to_classify,{second})"
    )
    spot = sheet.reserve()
    call = (
        '=RENEGE_QUEUE("p_service",[Load]*{0}_team/time_to_classify,team_law,'
        'QUEUE_LAW("fixed",time_in_view),{0}_team,"{1}")'
    )
    calls = {
        f"{team} team,\n{words}": call.format(team.lower(), rule)
        for team in teams
        for words, rule in (("holding", "hold"), ("restricted", "aware"))
    }
    loads = [0.5, 0.75, 1, 1.25, 1.5, 2]
    table = sheet.table(
        "by_team",
        Column("Load on each operator", key="Load", values=loads, format="0.00"),
        *(Column(name, spill=formula, format=PERCENT) for name, formula in calls.items()),
    )
    series = _in_pairs(table, list(calls))
    description = "Restricted access classifies more tracks in overload, above all in a large team."
    axis = Axis("Load on each operator (erlangs)", low=0.5, high=2, step=0.25)
    title = "Share classified, by size of team and rule"
    sheet.chart(spot, Chart(title, description, axis, _SHARE_AXIS, series))


def _law_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Service law",
        "How much does the law of classification time matter?",
        "All four laws have the same mean. The law matters little if a track is safe once it is"
        " taken up, and much if it can still be lost.",
        widths=(15.5,) * 9,
    )
    spot = sheet.reserve()
    laws = {
        "exponential": "MEK1{}([Load],1,",
        "Erlang-2": "MEK1{}([Load],2,",
        "Erlang-4": "MEK1{}([Load],4,",
        "fixed": "MD1{}([Load],",
    }
    rules = {"Safe": "", "At risk": "HOLD"}
    table = sheet.table(
        "by_law",
        Column("Load (erlangs)", key="Load", values=_LOADS, format="0.0"),
        *(
            Column(
                f"{rule},\n{law}", spill=f"=P_SERVICE_{call.format(hold)}{_TIMES})", format=PERCENT
            )
            for rule, hold in rules.items()
            for law, call in laws.items()
        ),
    )
    charts = [
        Chart(
            f"{rule} during classification",
            f"Share classified against load for four laws, when a track is {rule.lower()}.",
            _LOAD_AXIS,
            _SHARE_AXIS,
            table.series("Load", *(f"{rule},\n{law}" for law in laws)),
        )
        for rule in rules
    ]
    sheet.chart(spot, *charts)


def _order_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Order",
        "In overload, which track should be taken next?",
        "The report has no formula for this, so it is simulated: with 200,000 tracks a share is"
        " good to about 0.3 points. Times in view vary here, or earliest deadline would be first"
        " come.",
        widths=(26, *[18] * 6),
    )
    sheet.heading("Inputs")
    sheet.input(
        "view_spread",
        "Spread of time in view",
        0.5,
        "either way",
        between(0, 1, percent=True),
        "0%",
    )
    sheet.input(
        "phases",
        "Phases of classification",
        4,
        "phases",
        between(1, 100, whole=True),
        note="More phases make its time more even.",
    )
    sheet.input(
        "run_length",
        "Tracks to simulate",
        200_000,
        "tracks",
        between(50_000, 2e6, whole=True),
        WHOLE,
    )
    sheet.heading("Workings")
    view = '=QUEUE_LAW("uniform",time_in_view*(1-view_spread),time_in_view*(1+view_spread))'
    sheet.words("view_law", "Time in view", view)
    sheet.words("work_law", "Time to classify", '=QUEUE_LAW("erlang",time_to_classify,phases)')
    spot = sheet.reserve()
    orders = {"first come": "fcfs", "last come": "lcfs", "earliest deadline": "edf"}
    rules = {"Holding": "hold", "Restricted": "aware"}
    call = (
        '=QUEUE_SIMULATE("p_service",[Load]*operators/time_to_classify,work_law,view_law,operators,'
        '"{}",0,"{}",run_length)'
    )
    table = sheet.table(
        "by_order",
        Column(
            "Load on each operator",
            key="Load",
            values=[0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3],
            format="0.00",
        ),
        *(
            Column(f"{name},\n{words}", spill=call.format(rule, order), format=PERCENT)
            for name, rule in rules.items()
            for words, order in orders.items()
        ),
    )
    charts = [
        Chart(
            title,
            f"{title}: the share classified under three orders of service, as the load rises.",
            Axis("Load on each operator (erlangs)", low=0.5, high=3, step=0.5),
            _SHARE_AXIS,
            table.series("Load", *(f"{name},\n{words}" for words in orders)),
        )
        for name, title in zip(rules, ("Limited holding time", "Restricted access"), strict=True)
    ]
    sheet.chart(spot, *charts)


TEMPLATE = Template("surveillance", "Classifying tracks before they are lost", fill)
