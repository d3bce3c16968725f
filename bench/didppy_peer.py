"""Solves a YAML model with didppy on one thread, and prints the result as JSON.

Usage: python didppy_peer.py DOMAIN PROBLEM SOLVER_CLASS F_OPERATOR
"""

import json
import sys

import didppy

domain, problem, solver, operator = sys.argv[1:]
model = didppy.Model.load_from_files(domain, problem)
solution = getattr(didppy, solver)(model, f_operator=getattr(didppy.FOperator, operator), quiet=True).search()
status = "optimal" if solution.is_optimal else "infeasible" if solution.is_infeasible else "unknown"
print(json.dumps({"status": status, "cost": solution.cost, "expanded": solution.expanded}))
