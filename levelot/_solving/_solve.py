"""`solve`: settle the deadline, find a plan that fits, search for cheaper ones, and check the best."""

from typing import Any

from levelot._solving._options import Options
from levelot._solving._run import Run
from levelot._solving._signals import signals_set
from levelot.model._errors import InputError, shown
from levelot.model._project import Project
from levelot.results._result import Result


def solve(project: Project, **options: Any) -> Result:
    """Find the cheapest plan that the time allows.

    Keyword Args:
        method: "auto", "sa", "ga", "pso-sa", "exact", "plain-ga", "plain-pso" or "plain-sa", a plain method
            from `levelot.heuristics` with parts of your own, or a `levelot.experiments.Heuristic`.
        time_limit: seconds of search. By default one for every ten activities, from 1 to 60; 60 for "exact".
        iterations: moves over all cores, or evaluations for a plain method or your own. The same seed,
            iterations and jobs give the same plan.
        seed: of the random numbers. 0 by default.
        jobs: cores to use. By default all, up to 16.
        deadline: periods, a date, "+5" or "+10%" on the CPM length, or "shortest" within the limits.
        no_split: split no activity.
        sequential: level first, and let material costs decide only between schedules that tie.
        limit: the most of a resource in use from the data date on, such as {"Carpenters": 12}. With no
            deadline, the finish stays if a plan fits, and is otherwise the earliest that is found.
        capacities: make the capacities that an imported file stated bind.
        set: values to change, such as {"R3.holding_cost": 50, "*.split_cost": 10}.
        objective: "peak" or "squares" prices that at 1 for every resource, and acquiring and releasing at 0.
        keep_float: periods, or a share such as "50%", of each activity's float to leave unused.
        max_shift: periods that an activity may end after its early finish, or "none". With default costs and
            dates it is 44 working days, unless there is a capacity or a deadline.
        only: WBS names or resources. Other work stays on its early dates, or with `replan` on that plan's.
        until: a date or period. Work whose early start is later stays in the same way.
        pin: the date or period on which activities start, such as {"A10": "2027-03-31"}.
        crew_range: factors such as (0.7, 1.5). Unstarted work gets modes with crews between them.
        mobilisation: days. Crews cost their stated rates, busy or idle, and so many days of them to come or
            go.
        start_from: a plan that the result is no dearer than.
        replan: a plan of the project as it was earlier. Work moves from its dates there only where that pays.
        freeze: with `replan`, a date or period. What the earlier plan starts up to then stays, unless forced.
        move_penalty: with `replan`, a factor on what a move has to gain. 1 by default.
        spread: factors such as (0.85, 1.35) between which durations vary, or "file". Minimises the mean cost.
        max_slip: with `spread`, how much later the P80 finish may be: periods, or a share such as "3%".
        parameters: overrides for a method's own parameters, such as {"solver": "milp"} for "exact".
        target: stop at a plan that costs no more.
        stagnation: stop after so many seconds without a better plan, or after "50000 iterations".
        stop_when: called every round and every 20 ms with the seconds, iterations and best cost; true stops.
        on_generation: called with each generation of a method that keeps a population.
        on_progress: called with the seconds, iterations and cost of each better plan.
        on_stage: called with "compiling", "shortening" or "searching" as each begins. "exact" may go on to
            "bounding" and "proving", and then to those with how far it has got, as in "bounding 40%".

    Ctrl-C or SIGTERM ends the search, and the result then has `interrupted` set. Before the search has
    begun, as while it compiles, there is no result, and they raise KeyboardInterrupt.
    """
    if not isinstance(project, Project):
        raise InputError(
            f"the project is {shown(project)}; it must be a Project, such as levelot.read returns"
        )
    run = Run(project, Options(**options))
    with signals_set(run.control.stop):
        return run.result()
