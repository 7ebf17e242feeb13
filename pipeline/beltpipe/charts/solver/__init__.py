"""From the primitives of one plot to its named curves and zones, by one assignment of least total cost.

`scene` gathers the evidence. `roles`, `naming` and `scales` turn it into costs, which are log odds:
an answer that costs 1 more is about a third as likely. `assignment` solves, and doubts the close calls.
"""
