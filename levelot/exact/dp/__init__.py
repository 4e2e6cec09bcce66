"""A dynamic programme over the periods.

A state is each activity's progress between two periods, and a step is the set of activities that work in the
next one. Float keeps both few.

1. `_moves` lists what one activity can do in each period, and `_periods` lays that out in arrays, with the
   `_links` and the prices of `_supplies`.
2. `_steps` builds a state's steps from those moves, and `_states` finds every state that they reach.
3. `_backward` solves each material alone, with its share of the leveling (`_lanes`). The sum of those parts
   bounds the cost to go from any state.
4. `_forward` carries `_labels`, the beginnings of plans, through the states. It drops those that the bound
   takes above the best plan, and those that another label beats whatever follows.

`_solver` runs them in turn, within an `_effort`, on a project that is in `_scope`.
"""
