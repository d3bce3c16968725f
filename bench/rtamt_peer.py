"""Prints rtamt's margin and processor time for the rule of temporal.lua.

Usage: python rtamt_peer.py FILE.csv WIDTH
"""

import csv
import sys
import time

import rtamt

with open(sys.argv[1], newline="") as file:
    rows = list(csv.reader(file))[1:]
signal = {name: [float(row[i]) for row in rows] for i, name in enumerate(("time", "x0", "x1"))}
del rows

# On evenly spaced rows this is the faster of rtamt's two offline monitors.
monitor = rtamt.StlDiscreteTimeOfflineSpecification()
monitor.declare_var("x0", "float")
monitor.declare_var("x1", "float")
monitor.spec = f"always((x0 > 1) implies (eventually[0:{int(sys.argv[2])}](x1 < 0)))"
monitor.parse()

start = time.process_time()
margins = monitor.evaluate(signal)
print(margins[0][1], time.process_time() - start)
