"""Prints the processor time that didppy takes to load a model.

Usage: python loading_peer.py DOMAIN PROBLEM
"""

import sys
import time

import didppy

start = time.process_time()
model = didppy.Model.load_from_files(*sys.argv[1:])
print(time.process_time() - start)
