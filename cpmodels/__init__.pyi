"""The public names. `lazy_loader` reads this file, and so do type checkers."""

from .analysis.level import (
    compact_sequence as compact_sequence,
    compatible_criteria as compatible_criteria,
)
from .analysis.preemptions import fewer_preemptions as fewer_preemptions
from .analysis.robot import (
    cycle_time as cycle_time,
    to_coupled_tasks as to_coupled_tasks,
    to_robot_cell as to_robot_cell,
)
from .base.errors import InputError as InputError
from .checking.certificate import verify_certificate as verify_certificate
from .checking.checker import check as check
from .checking.violation import Violation as Violation
from .explaining.explain import explain as explain
from .explaining.explanation import (
    ChainStep as ChainStep,
    Constraint as Constraint,
    Explanation as Explanation,
    Relaxation as Relaxation,
)
from .harness.alarms import Alarm as Alarm
from .harness.compare import compare as compare, read_comparison as read_comparison
from .harness.comparison import Comparison as Comparison
from .harness.sweep import Sweep as Sweep, sweep as sweep
from .harness.worst_case import WorstCase as WorstCase, worst_case as worst_case
from .laboratory.planner import LabPlanner as LabPlanner
from .laboratory.simulation import Simulation as Simulation, simulate as simulate
from .plots.chart import plot as plot
from .plots.html_page import to_html as to_html
from .plots.load import plot_load as plot_load
from .problems.batch_lab import BatchLab as BatchLab
from .problems.builder import Builder as Builder
from .problems.coupled_tasks import CoupledTasks as CoupledTasks
from .problems.description import Description as Description
from .problems.level import Level as Level
from .problems.multi_criteria import Composite as Composite
from .problems.operation_lag import operation_lag as operation_lag
from .problems.parts import (
    Group as Group,
    Job as Job,
    Mode as Mode,
    Operator as Operator,
    Precedence as Precedence,
    Setup as Setup,
    Task as Task,
)
from .problems.problem import Problem as Problem
from .problems.resources import (
    Absence as Absence,
    Delivery as Delivery,
    Period as Period,
    Resource as Resource,
)
from .problems.robot_cell import RobotCell as RobotCell
from .problems.schema import schema as schema
from .problems.shifts import Shift as Shift
from .problems.timeline import Timeline as Timeline
from .replanning.reschedule import reschedule as reschedule
from .results.entries import (
    Activity as Activity,
    Batch as Batch,
    Coupling as Coupling,
    Entry as Entry,
    Slot as Slot,
)
from .results.front import Front as Front
from .results.result import Result as Result
from .results.schedule import Schedule as Schedule
from .solving.engines.cpsat_export import CpsatModel as CpsatModel, to_cpsat as to_cpsat
from .solving.engines.minizinc_export import (
    MinizincModel as MinizincModel,
    to_minizinc as to_minizinc,
)
from .solving.methods import methods as methods
from .solving.run import Progress as Progress
from .solving.solve import solve as solve
from .solving.variants import generate as generate
from .tradeoffs.compromise import (
    fuzzy_compromise as fuzzy_compromise,
    goal_programming as goal_programming,
)
from .tradeoffs.dialogue import Dialogue as Dialogue
from .tradeoffs.pareto import pareto as pareto
from .translators.files.examples import example as example, examples as examples
from .translators.files.reading import (
    read as read,
    read_front as read_front,
    read_result as read_result,
)
from .translators.files.writing import write as write, write_template as write_template

__version__: str
