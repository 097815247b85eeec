"""Every warning's code, with its severity and what it means."""

from typing import Literal, TypeAlias

Severity: TypeAlias = Literal["serious", "caution", "note"]

SEVERITIES: dict[Severity, str] = {
    "serious": "The answer is probably not the one to act on. Deal with this first.",
    "caution": "This could change the decision. Check it.",
    "note": "This explains the answer, and does not change the decision.",
}
"""From the most serious to the least."""

_ANY_FLEET: dict[str, tuple[Severity, str]] = {
    "slow_repair": ("serious", "A repair takes three lifetimes or more. Check the units."),
    "assumed_exponential": ("caution", "The times are not exponential, but are taken to be."),
    "all_machines_required": ("note", "With no spares, one failure counts as an outage."),
    "no_effect": ("note", "A field or an option that was given changes nothing."),
    "undefined": ("note", "A measure is null, since it has no meaning for this fleet."),
    "infinite": ("note", "A measure is null, since it is infinite."),
    "too_large": ("note", "A measure is null, since it is too large for a JSON number."),
    "not_stored": ("note", "The store is down or full, so this job cannot be fetched again."),
}

_APPROXIMATIONS: dict[str, tuple[Severity, str]] = {
    "rough_approximation": ("caution", "The approximation can be far off here. Simulate instead."),
    "outside_measured_range": ("caution", "The error was not measured for a fleet like this."),
    "rough_fill_rate": ("caution", "The approximate fill rate may be off by 0.05 or more."),
    "rare_outages": ("note", "Outages are so rare that the true figure may be many times this."),
}

_SIMULATIONS: dict[str, tuple[Severity, str]] = {
    "not_settled": ("caution", "The runs were too short to forget how they started."),
    "rare_events": ("caution", "Too few shocks or long repairs were met to trust a half-width."),
    "precision_not_reached": ("caution", "The simulation stopped at its limit of events."),
    "few_outages": ("caution", "Under 100 outages were seen, so their half-widths are rough."),
    "cost_not_seen": ("caution", "Something with a price was never seen, and counts as free."),
    "not_seen": ("note", "Something that can happen never did, so it has no half-width."),
    "rarely_seen": ("note", "Something was seen so seldom that its half-width is rough."),
}

_SEARCHES: dict[str, tuple[Severity, str]] = {
    "infeasible": ("serious", "No plan meets the constraints. The closest is given."),
    "always_down": ("serious", "The plan is practically never up. Widen the search."),
    "low_assurance": ("serious", "The plan has under an 80% chance at the true rates."),
    "at_search_edge": ("serious", "The plan lies at an end of a range. A better may lie beyond."),
    "constraint_missed": ("serious", "Simulation shows that the plan misses a constraint."),
    "winner_changed": ("serious", "Simulation prefers another plan."),
    "constraint_unconfirmed": ("caution", "Simulation cannot tell if a constraint is met."),
    "not_checked": ("caution", "No simulation has checked the approximation's plan."),
    "search_incomplete": ("caution", "The search reached its work limit. A better plan may exist."),
    "no_prices": ("caution", "Every plan costs 0."),
    "nothing_to_gain": ("caution", "With no target and no price on downtime, nothing is bought."),
    "free_repairs": ("caution", "Repairs elsewhere have no price, which favours a small crew."),
    "approximate_grid": ("note", "Simulation chose the plan, but the grid was not simulated."),
    "frontier_thinned": ("note", "The frontier is an even sample of a longer one."),
}

_HISTORIES: dict[str, tuple[Severity, str]] = {
    "missed_in_history": ("serious", "The plan would have missed a constraint in the past."),
    "history_not_used": ("caution", "The history does not fit the search, so the model decides."),
    "demand_shifting": ("caution", "Demand moves between items too much for a close promise."),
    "backtest_missed": ("caution", "A plan from the history's first half missed in the second."),
    "waiting_counted_twice": ("caution", "The repair times hold a wait that a replay adds again."),
}

_SITES: dict[str, tuple[Severity, str]] = {
    "overloaded_crew": ("serious", "A crew has more work than hours, so no spares can help."),
    "counts_idle_spares": ("serious", "The target counts idle spare machines, so buys too many."),
    "single_units_assumed": ("caution", "Outside demand is taken as single units at a known rate."),
    "no_lead_time": ("caution", "A part that is bought new has no lead time."),
}

_STOREROOMS: dict[str, tuple[Severity, str]] = {
    "backtest_missed": ("caution", "A plan from the earlier record delivered less than promised."),
    "short_record": ("caution", "Too few issues could test the forecast."),
    "free_items": ("caution", "Some items have a price of 0, so their stock counts as free."),
    "stock_unknown": ("caution", "The budget pays for items whose stock is not known."),
    "levels_unknown": ("note", "Today's measures leave out the items that have no levels."),
    "review_rounded": ("note", "The review period was rounded to whole periods of the record."),
    "demand_in_steps": ("note", "A very large demand was worked out in steps of several units."),
}

_ANY_FILE: dict[str, tuple[Severity, str]] = {
    "rows_skipped": ("caution", "Faulty rows were left out."),
    "other_sheets": ("caution", "One of several sheets was chosen."),
    "columns_guessed": ("note", "Columns were chosen from their headers and cells."),
    "columns_ignored": ("note", "Some columns were not used."),
}

_PARTS_LISTS: dict[str, tuple[Severity, str]] = {
    "missing_values": ("serious", "Some parts lack a price, a lead time or another value."),
    "rival_columns": ("caution", "Two columns could hold the same field, and one was chosen."),
    "working_days": ("note", "Five working days were taken to be a week."),
    "assumed_unit": ("caution", "A column of times names no unit."),
    "assumed_shares": ("caution", "Numbers that are at most 1 were read as shares, not percent."),
    "never_needed": ("caution", "Some parts never fail and have no demand, so get no spares."),
    "no_crews": ("caution", "No column names a crew, so vendors do every repair."),
    "turnaround_as_work": ("caution", "A turnaround was read as a crew's hands-on time."),
    "demand_added": ("caution", "A column of demand was added to the fleets' own failures."),
}

_STOREROOM_FILES: dict[str, tuple[Severity, str]] = {
    "price_missing": ("serious", "Some items have no price, so cannot be planned."),
    "lead_time_missing": ("serious", "Some items have no lead time, so cannot be planned."),
    "unknown_movement_types": ("serious", "Every row counts as an issue, whatever its type."),
    "unknown_items": ("caution", "Some issues are for items that the list lacks."),
    "default_price_used": ("caution", "Some items were given the default price."),
    "default_lead_time_used": ("caution", "Some items were given the default lead time."),
    "zero_lead_time": ("caution", "Some items have a lead time of 0, which may mean not known."),
    "quantities_assumed": ("caution", "No column holds a quantity, so each row is one unit."),
    "receipts_assumed": ("caution", "Positive quantities were taken for receipts."),
    "movements_left_out": ("caution", "Rows of some movement types were left out."),
    "periods_missing": ("caution", "Periods with no column count as having no issues."),
    "periods_empty": ("note", "The last periods have no issues, and were left out."),
    "one_level": ("note", "Some items have only one of today's min and max."),
    "returns_netted": ("note", "Returns were taken off the issues before them."),
    "quantities_rounded": ("note", "Fractions were rounded up to whole units."),
}

_LOGS: dict[str, tuple[Severity, str]] = {
    "implausible_reading": ("serious", "As read, the log could hardly have happened."),
    "rival_reading": ("serious", "Another choice of columns would change a mean by over 10%."),
    "unknown_work_types": ("serious", "Rows count as failures that may be planned work."),
    "planned_work_suspected": ("serious", "Rows count as failures that look like planned work."),
    "few_marked_breakdowns": ("serious", "The flag left out most rows. It may be forgotten often."),
    "assets_differ": ("serious", "Some assets fail far more often than chance allows."),
    "assets_come_and_go": ("serious", "Some assets fail in only a part of the window."),
    "repair_includes_waiting": ("serious", "Repair times hold a wait that a solver adds again."),
    "repair_time_unknown": ("serious", "Every repair ends on its first day. The mean is a guess."),
    "rate_changes": ("caution", "The failure rate has a trend, a step or a season."),
    "failures_cluster": ("caution", "Several machines fail together more often than by chance."),
    "planned_work_load": ("caution", "The planned work left out is over a tenth of the repairs."),
    "no_repair_times": ("caution", "The log does not say when repairs ended."),
    "rows_without_downtime": ("caution", "Rows that show no downtime do not count as failures."),
    "days_joined": ("caution", "An asset's rows on consecutive days count as one outage."),
    "counts_ignored": ("caution", "A column seems to hold counts, but each row counted once."),
    "machines_assumed": ("caution", "Machines that never failed may be missing from the count."),
    "group_sizes_assumed": ("caution", "Machines that never failed may be missing from a group."),
    "assets_look_alike": ("caution", "Two names may be one asset, misspelt."),
    "new_fleet": ("caution", "The machines seem to have begun new, which changes the mean life."),
    "quiet_stretch": ("caution", "Nothing fails for much of the window, which counts as running."),
    "window_in_future": ("caution", "The window was ended now, and later failures left out."),
    "never_closed": ("caution", "Orders that are over have no end, so give no repair time."),
    "stale_orders": ("caution", "Orders seem to have been closed long after their repair."),
    "long_open_orders": ("caution", "Orders have been open far longer than any repair took."),
    "long_outage": ("caution", "A few very long outages move the mean by over 10%."),
    "open_repairs": ("caution", "The repairs that are still open move the mean by over 10%."),
    "crew_contradicted": ("caution", "Some orders ended before the stated crew could begin them."),
    "keeps_hours": ("caution", "The log shows working hours that were not given."),
    "outside_hours": ("caution", "Over 10% of the events lie outside the hours that were given."),
    "dates_without_times": ("caution", "The dates have no times of day."),
    "same_time_of_day": ("caution", "The times of day are all alike."),
    "no_spread": ("caution", "The times are all alike, as planned ones would be."),
    "too_little_data": ("caution", "There are under 30 failures or repairs to estimate from."),
    "poor_fit": ("caution", "No shape fits, so the interval of the variability is widened."),
    "scv_limited": ("note", "The likeliest shape varies more than the sample, and was held to it."),
    "missing_repair_starts": ("note", "Some orders have no start of work, so no repair time."),
    "instant_repairs": ("note", "Some orders took no time, so give no repair time."),
    "orders_merged": ("note", "Overlapping orders on one asset count as one outage."),
    "no_hours_found": ("note", "The log shows no working hours."),
    "unused_breakdown_values": ("note", "A value that marks breakdowns is in no row."),
    "unused_up_values": ("note", "A value that marks a running machine is in no row."),
    "shelf_order_assumed": ("note", "The order in which spares go in affects the fitted shape."),
    "shelf_order_unknown": ("note", "The log contradicts the order in which spares go in."),
}

CODES_BY_TOPIC = {
    "Any fleet": _ANY_FLEET,
    "Approximations": _APPROXIMATIONS,
    "Simulations": _SIMULATIONS,
    "Searches": _SEARCHES,
    "Histories": _HISTORIES,
    "Sites": _SITES,
    "Storerooms": _STOREROOMS,
    "Any file": _ANY_FILE,
    "Parts lists": _PARTS_LISTS,
    "A storeroom's files": _STOREROOM_FILES,
    "Logs": _LOGS,
}
CODES = {code: entry for codes in CODES_BY_TOPIC.values() for code, entry in codes.items()}


def severity_of(code: str) -> Severity:
    """Look up a code. A stored result may hold one that is no longer given."""
    return CODES[code][0] if code in CODES else "caution"
