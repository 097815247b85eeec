"""From a maintenance log to a plan in one step: the fit, the search and the replay."""

from .inputs import PlanOptions
from .results import PlanResult
from .solve import fit_options_for, plan, plan_result, search_for

__all__ = ["PlanOptions", "PlanResult", "fit_options_for", "plan", "plan_result", "search_for"]
