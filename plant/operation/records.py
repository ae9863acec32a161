"""The records that the compiled scan reads and writes. All values are in SI."""

import numpy as np

# The performance table: what one train gives each second, and the terms of each as a polynomial in wear and chill.
QUANTITIES = ("hydrogen", "ammonia", "water", "oxygen", "heat", "stack_heat")
TERMS = ("fresh and warm", "wear", "wear squared", "chill", "chill squared")
POLICIES = ("even", "fewest", "efficient")


def _record(names: str, whole: str = "") -> np.dtype[np.void]:
    return np.dtype([(name, "f8") for name in names.split()] + [(name, "i8") for name in whole.split()])


# One point of a batch. A load is a share of a stack's rating, wear a share of the voltage rise at the end of life, and
# chill a share of the way from the working temperature down to that of the room. Installed stacks that
# can never differ are scanned as one.
PLANT = _record(
    """capacity trains factor growth availability price_limit longest_step
    low worn_low high best ramp standby standby_time warm_start cold_start
    wear_rate start_wear stack_life heat_content room_loss cold_chill
    storage initial_inventory refill_level leak demand fuel_cell_rating
    loop_ramp loop_full_level loop_restart_level loop_rest""",
    """installed stacks policy rotate sells_surplus makes_ammonia
    table_row power_row price_row deficit_row loop_row fuel_cell_row""",
)
# ``since`` is when a stack stopped, or when it joined the group.
STACK = _record("load starting wear hours chill since standby_left", "runs grouped")
# ``first`` and ``running`` mark the stacks that run, as a stretch of a ring. The last line of each kind is the group's.
STATE = _record(
    """clock inventory worst_wear looked_up looked_up_before loop_load loop_rest
    load wear squares most_worn until""",
    """first running paused any_standby slot
    members""",
)

# Sums over a period. Running time, starts and replacements are means over the stacks.
SUMS = """duration offered used standby curtailed backup loop_electricity cost returned deficit
    made lost delivered to_ammonia to_fuel_cell stored unmet ammonia water oxygen heat
    running_time warm_starts cold_starts replaced loop_time loop_stops"""
# Then the state at its end, as a mean over the stacks.
PERIOD = _record(SUMS + " inventory wear chill")
