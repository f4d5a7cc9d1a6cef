"""MILP solvers behind one interface. `catalogue` names them, and `base` says what each promises."""
