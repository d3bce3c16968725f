# Choose where to build radio masts. Each site would reach some listeners, but some pairs of sites
# interfere and cannot both be used. Which choice reaches the most?
domain: masts
reduce: max
objects: [site]

state_variables:
  - {name: next, type: element, object: site}
  # The sites from `next` on that no chosen mast rules out.
  - {name: free, type: set, object: site}

tables:
  - {name: listeners, type: integer, args: [site]}
  # The site itself and all that it interferes with.
  - {name: blocks, type: set, object: site, args: [site]}

transitions:
  - name: build
    preconditions: [(is_in next free)]
    effect:
      next: (+ next 1)
      free: (difference free (blocks next))
    cost: (+ cost (listeners next))
  - name: pass
    effect:
      next: (+ next 1)
      free: (remove next free)

base_cases:
  - [(is_empty free)]

dual_bounds:
  - (sum listeners free)
