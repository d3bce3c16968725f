---@meta bellman
--- The public Lua API, for editors that use the Lua language server. Nothing loads these files.
--- A name that is not here, or in a class that they refer to, is internal.

-- Models --

---@class bellman.Model
local Model = {}

--- The members 1 to `first`; or, given both, `first` to `last`.
---@param name string
---@param first integer
---@param last? integer
---@return bellman.Object
function Model:object(name, first, last) end

---@param name string
---@param object bellman.Object|string
---@param target bellman.Members|bellman.Operand
---@param options? bellman.VariableOptions
---@return bellman.Expression
function Model:set_var(name, object, target, options) end

---@param name string
---@param object bellman.Object|string
---@param target bellman.Operand
---@param options? bellman.VariableOptions
---@return bellman.Expression
function Model:element_var(name, object, target, options) end

---@param name string
---@param target bellman.Operand
---@param options? bellman.VariableOptions
---@return bellman.Expression
function Model:int_var(name, target, options) end

---@param name string
---@param target bellman.Operand
---@param options? bellman.VariableOptions
---@return bellman.Expression
function Model:real_var(name, target, options) end

---@param name string
---@param over bellman.Dimensions
---@param data table|fun(...: integer): any
---@param options? bellman.TableOptions
---@return bellman.Table
function Model:table(name, over, data, options) end

--- A sparse table, with keys of any length.
---@param name string
---@param data table
---@param options? bellman.TableOptions
---@return bellman.Table
function Model:dictionary(name, data, options) end

---@param name string
---@param value any
---@param options? bellman.TableOptions
---@return bellman.Expression
function Model:constant(name, value, options) end

---@param name string
---@param domain bellman.Operand a set or an object
---@return bellman.Expression
function Model:parameter(name, domain) end

---@param name string
---@param over bellman.Over
---@param body bellman.Operand|fun(...: bellman.Expression): bellman.Operand
---@return bellman.Table
---@overload fun(self: self, name: string, body: bellman.Operand): bellman.Expression
function Model:state_function(name, over, body) end

--- Makes a Lua function callable in expressions.
---@param name string
---@param result_type "bool"|"element"|"integer"|"real"
---@param callback fun(...: number|boolean): number|boolean
---@return bellman.Table
function Model:extern(name, result_type, callback) end

---@param spec bellman.TransitionSpec
---@return bellman.Transition
function Model:transition(spec) end

---@param spec bellman.BaseCaseSpec|bellman.Condition|bellman.Condition[]
function Model:base_case(spec) end

---@param when bellman.Condition|bellman.Condition[]
function Model:constraint(when) end

---@param bound bellman.Operand
function Model:dual_bound(bound) end

---@param spec bellman.DominanceSpec
function Model:dominance(spec) end

--- A variable, table, function, object or parameter, by its name.
---@param name string
---@return bellman.Expression|bellman.Table|nil
function Model:get(name) end

---@return bellman.Expression[]
function Model:variables() end

---@param value bellman.Operand
---@param names? table<string, any> more names for infix text
---@return bellman.Expression
function Model:expr(value, names) end

--- Reads an expression in YAML's prefix form.
---@param text string
---@param as? bellman.Type|"continuous"
---@return bellman.Expression
function Model:sexpr(text, as) end

---@param value bellman.Operand
---@param state? bellman.State|table what differs from the target
---@param values? table those of parameters and `cost`
---@return number|boolean|bellman.Set
function Model:eval(value, state, values) end

---@return string domain
---@return string problem
function Model:dump() end

---@param domain_path string
---@param problem_path string
---@return true?, string?
function Model:save(domain_path, problem_path) end

---@param options? bellman.SolveOptions
---@return bellman.Result
function Model:solve(options) end

--- Yields each better solution. The loop may be left early.
---@param options? bellman.SolveOptions
---@return fun(): bellman.Result?
function Model:solutions(options) end

---@param steps bellman.Step[]|bellman.Result
---@return number? cost
---@return string? message
function Model:validate(steps) end

--- Looks for counterexamples to the model's bounds, preferences, dominance and forced transitions.
---@param options? bellman.CheckOptions
---@return bellman.CheckReport
function Model:check(options) end

---@return bellman.State
function Model:target() end

--- A state, by default the target, with some values changed.
---@param values table
---@param state? bellman.State
---@return bellman.State
function Model:state(values, state) end

---@param state bellman.State
---@param g? number
---@return fun(): bellman.Step?, number?
function Model:successors(state, g) end

---@param state bellman.State
---@return number? cost nil unless it is a base state
function Model:base_cost(state) end

---@param state bellman.State
---@return number?
function Model:bound(state) end

---@param state bellman.State
---@return boolean
function Model:meets_constraints(state) end

---@return ("+"|"*"|"max"|"min")? operator
---@return number|string identity or why no operator fits
function Model:cost_operator() end

--- Admits only the solutions on which a temporal formula holds.
---@param formula string
---@param options? bellman.RequireOptions
function Model:require(formula, options) end

--- A table made from a relation.
---@param name string
---@param over bellman.Dimensions
---@param relation bellman.terms.Relation|any[]
---@param options? bellman.TableOptions
---@return bellman.Table|bellman.Expression
function Model:relation(name, over, relation, options) end

---@param kinds? string|string[]
---@return { what: string, place: string?, expression: bellman.Expression }[]
function Model:expressions(kinds) end

---@return bellman.terms.Store
function Model:term_store() end

---@param expression bellman.Operand
---@return bellman.terms.Entity
function Model:term(expression) end

---@param term bellman.terms.Entity|string
---@return bellman.Expression
function Model:from_term(term) end

---@param equalities any
---@param options? bellman.RewriteOptions
---@return bellman.RewriteReport
function Model:rewrite(equalities, options) end

--- A state variable that holds an entity.
---@param name string
---@param target bellman.terms.Entity
---@return bellman.Expression
function Model:term_var(name, target) end

---@param name string
---@param text string
---@param variable? string
---@return bellman.Table
function Model:term_pattern(name, text, variable) end

---@param name string
---@param parameters string|string[]
---@param result string
---@param callback function
---@return bellman.Table
function Model:term_extern(name, parameters, result, callback) end

-- The module --

---@class bellman.Infix
---@field eval fun(text: string, names?: table<string, any>): any
---@field range fun(first: integer, last: integer): bellman.infix.Range
---@field module fun(name: string, globals: table<string, any>): table

--- Each reader gives nil and a message for a missing or bad file.
---@class bellman.Formats
---@field tsplib fun(path: string): bellman.formats.Tsplib?, string?
---@field solomon fun(path: string): bellman.formats.TimeWindows?, string?
---@field time_windows fun(path: string): bellman.formats.TimeWindows?, string?
---@field orienteering fun(path: string): bellman.formats.TimeWindows?, string?
---@field knapsack fun(path: string): bellman.formats.Knapsack[]?, string?
---@field multi_knapsack fun(path: string): bellman.formats.MultiKnapsack[]?, string?
---@field bin_packing fun(path: string): bellman.formats.BinPacking[]?, string?
---@field line_balancing fun(path: string): bellman.formats.LineBalancing?, string?
---@field weighted_tardiness fun(path: string, jobs?: integer): bellman.formats.WeightedTardiness[]?, string?
---@field open_stacks fun(path: string): bellman.formats.OpenStacks[]?, string?
---@field talent_scheduling fun(path: string): bellman.formats.TalentScheduling?, string?
---@field graph_clearing fun(path: string): bellman.formats.GraphClearing?, string?

---@class bellman.Module
---@field version string
---@field cost bellman.Expression in a transition's cost, the value of the successor
---@field TRUE bellman.Expression
---@field FALSE bellman.Expression
---@field STOP table a callback returns it to end the search
---@field lt bellman.Comparison
---@field le bellman.Comparison
---@field gt bellman.Comparison
---@field ge bellman.Comparison
---@field eq bellman.Comparison
---@field ne bellman.Comparison
---@field abs bellman.Unary
---@field floor bellman.Unary
---@field ceil bellman.Unary
---@field round bellman.Unary
---@field trunc bellman.Unary
---@field sqrt bellman.Unary
---@field min bellman.Variadic
---@field max bellman.Variadic
---@field sum bellman.Variadic
---@field product bellman.Variadic
---@field all bellman.Variadic
---@field any bellman.Variadic
---@field infix bellman.Infix
---@field formats bellman.Formats
local bellman = {}

bellman.temporal = require "bellman.temporal"
bellman.terms = require "bellman.terms"

---@param name? string
---@param options? bellman.ModelOptions
---@return bellman.Model
---@overload fun(options: bellman.ModelOptions): bellman.Model
function bellman.model(name, options) end

---@param domain_path string
---@param problem_path string
---@param options? bellman.LoadOptions
---@return bellman.Model?, string?
function bellman.load(domain_path, problem_path, options) end

---@param domain string
---@param problem string
---@param options? bellman.LoadOptions
---@return bellman.Model?, string?
function bellman.load_string(domain, problem, options) end

--- The entry of a Lua list at an index that may be an expression. One out of range is an error.
---@param list table<integer, bellman.Operand>
---@param index bellman.Expression|integer
---@return bellman.Expression
function bellman.at(list, index) end

--- Only the side that the test picks is evaluated.
---@param test bellman.Condition
---@param a bellman.Operand
---@param b bellman.Operand
---@return bellman.Expression
function bellman.if_(test, a, b) end

---@param x bellman.Operand
---@param power bellman.Operand
---@return bellman.Expression|number
function bellman.pow(x, power) end

---@param x bellman.Operand
---@param base? bellman.Operand by default e
---@return bellman.Expression|number
function bellman.log(x, base) end

--- The weight of a minimum spanning tree on the members of `set`.
---@param set bellman.Operand
---@param weights bellman.Table|bellman.Operand[][]|fun(i: integer, j: integer): bellman.Operand?
---@param usable? bellman.Table
---@return bellman.Expression
function bellman.mst(set, weights, usable) end

--- An upper bound on the value of any choice from `set` that weighs at most `capacity`.
---@param set bellman.Operand
---@param capacity bellman.Operand
---@param values bellman.Table|bellman.Operand[][]|fun(item: integer): bellman.Operand
---@param weights? bellman.Table|fun(item: integer): bellman.Operand
---@return bellman.Expression
function bellman.fractional_knapsack(set, capacity, values, weights) end

---@param model bellman.Model
---@return bellman.Registry
function bellman.registry(model) end

---@return bellman.Queue
function bellman.queue() end

---@param name string
---@param solve fun(model: bellman.Model, search: bellman.SolverContext): bellman.Step[]?
---@param defaults? table<string, any> the solver's own options
function bellman.register_solver(name, solve, defaults) end

---@return integer rank from 0
---@return integer count
function bellman.mpi_rank() end

return bellman
