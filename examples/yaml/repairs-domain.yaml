# After a storm, one crew repairs every broken site of a power grid. Each site's households are
# in the dark until the crew gets there. Which order keeps the household-minutes lowest?
domain: repairs
objects: [site]

state_variables:
  - {name: broken, type: set, object: site}
  - {name: here, type: element, object: site}

tables:
  - {name: households, type: integer, args: [site]}
  - {name: minutes, type: integer, args: [site, site]}
  # Of any two sites, one waits for at least the shortest drive into the other; and each waits for
  # the shortest drive into itself. This holds the least such cost, once for each pair.
  - {name: conflict, type: integer, args: [site, site]}

transitions:
  - name: repair
    parameters: [{name: next, object: broken}]
    effect:
      broken: (remove next broken)
      here: next
    # Everyone who is still in the dark waits for this drive.
    cost: (+ cost (* (minutes here next) (sum households broken)))

base_cases:
  - [(is_empty broken)]

dual_bounds:
  - (sum conflict broken broken)
