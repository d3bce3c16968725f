---@meta _
--- The types met while declaring a model.

-- Expressions --

--- A string is infix text; a list of members is a set.
---@alias bellman.Operand bellman.Expression|number|string|integer[]|bellman.Set|bellman.infix.Range
---@alias bellman.Condition bellman.Expression|string
--- Called once, with an expression that stands for every member.
---@alias bellman.Each bellman.Table|fun(member: bellman.Expression): bellman.Operand
---@alias bellman.Members integer[]|bellman.Object|bellman.Set|bellman.infix.Range
---@alias bellman.Comparison fun(a: bellman.Operand, b: bellman.Operand): bellman.Expression
--- On plain numbers, gives a plain number.
---@alias bellman.Unary fun(x: bellman.Operand): bellman.Expression|number
--- Takes operands, or one list of them.
---@alias bellman.Variadic fun(...: bellman.Operand|bellman.Operand[]): bellman.Expression|number

---@class bellman.Expression
---@field type? bellman.Type nil until the expression meets a model, as bm.cost + 1 has not
---@field name? string of a variable, a parameter or an object
---@field lt bellman.Comparison
---@field le bellman.Comparison
---@field gt bellman.Comparison
---@field ge bellman.Comparison
---@field eq bellman.Comparison
---@field ne bellman.Comparison
---@field add fun(self: self, member: bellman.Operand): bellman.Expression
---@field remove fun(self: self, member: bellman.Operand): bellman.Expression
---@field contains fun(self: self, member: bellman.Operand): bellman.Expression
---@field is_empty fun(self: self): bellman.Expression
---@field is_subset fun(self: self, other: bellman.Operand): bellman.Expression
---@field difference fun(self: self, other: bellman.Operand): bellman.Expression
---@field union fun(self: self, other: bellman.Operand|bellman.Each): bellman.Expression with a set, or over members
---@field intersection fun(self: self, other: bellman.Operand|bellman.Each): bellman.Expression
---@field sum fun(self: self, each?: bellman.Each): bellman.Expression
---@field product fun(self: self, each?: bellman.Each): bellman.Expression
---@field min fun(self: self, each?: bellman.Each, if_empty?: bellman.Operand): bellman.Expression
---@field max fun(self: self, each?: bellman.Each, if_empty?: bellman.Operand): bellman.Expression
---@field all fun(self: self, test: bellman.Each): bellman.Expression
---@field any fun(self: self, test: bellman.Each): bellman.Expression
---@field filter fun(self: self, test: bellman.Each): bellman.Expression
---@field count fun(self: self, test?: bellman.Each): bellman.Expression
---@operator add(bellman.Operand): bellman.Expression
---@operator sub(bellman.Operand): bellman.Expression
---@operator mul(bellman.Operand): bellman.Expression
---@operator div(bellman.Operand): bellman.Expression
---@operator idiv(bellman.Operand): bellman.Expression
---@operator mod(bellman.Operand): bellman.Expression
---@operator pow(bellman.Operand): bellman.Expression
---@operator band(bellman.Operand): bellman.Expression
---@operator bor(bellman.Operand): bellman.Expression
---@operator bxor(bellman.Operand): bellman.Expression
---@operator unm: bellman.Expression
---@operator bnot: bellman.Expression
---@operator len: bellman.Expression

--- A range of members. As an expression, it is the set of them all.
---@class bellman.Object : bellman.Expression
---@field first integer
---@field last integer
---@field members fun(self: self): fun(): integer?
---@field set fun(self: self, members?: bellman.Operand[]): bellman.Expression
---@operator len: integer

--- A table, a dictionary, an extern or a state function that still lacks indices: c[i][j] or c(i, j).
---@class bellman.Table
---@field [bellman.Operand] bellman.Table|bellman.Expression
---@overload fun(...: bellman.Operand): bellman.Expression

-- Arguments --

---@class bellman.ModelOptions
---@field maximize? boolean
---@field reduce? "min"|"max"|"sum"|"product" how the values of a state's moves are joined
---@field cost_type? "integer"|"real" by default inferred
---@field on_warning? fun(message: string) by default warnings go to standard error

---@class bellman.VariableOptions
---@field prefer? "less"|"greater" makes the variable a resource

---@class bellman.TableOptions
---@field type? bellman.Type by default inferred
---@field of? bellman.Object|string what elements and sets range over
---@field default? any

--- Parameters, or text such as "i in todo, j in city : i != j".
---@alias bellman.Over bellman.Expression|string|(bellman.Expression|string)[]

---@class bellman.TransitionSpec
---@field name string
---@field over? bellman.Over
---@field when? bellman.Condition|bellman.Condition[]
---@field effect? table<bellman.Expression|string, bellman.Operand>
---@field cost? bellman.Operand by default bm.cost
---@field forced? boolean

---@class bellman.Transition
---@field name string

---@class bellman.BaseCaseSpec
---@field when bellman.Condition|bellman.Condition[]
---@field cost? bellman.Operand by default 0

--- A transition and its arguments, as "visit(i)" or { visit, i }.
---@alias bellman.Move string|bellman.Transition|(bellman.Transition|bellman.Operand)[]

---@class bellman.DominanceSpec
---@field over? bellman.Over
---@field dominating bellman.Move
---@field dominated bellman.Move
---@field when? bellman.Condition|bellman.Condition[]

---@class bellman.RequireOptions
---@field columns? table<string, bellman.Operand> more names for the formula
---@field keep? { forced?: boolean, dominance?: boolean, preferences?: boolean }

---@alias bellman.Dimension bellman.Object|string|integer|bellman.infix.Range
---@alias bellman.Dimensions bellman.Dimension|bellman.Dimension[]
