std = "lua54"
max_line_length = 120
exclude_files = { "build*" }
files["spec"] = { std = "+busted" }
files["lua/bellman/meta"] = { unused_args = false, self = false, ignore = { "241" } }
