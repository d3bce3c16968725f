--- TSPLIB's distances between two points { x, y, z }, by their EDGE_WEIGHT_TYPE.
local metrics = {}

local function nearest(value) return math.floor(value + 0.5) end

local function gaps(a, b) return math.abs(a[1] - b[1]), math.abs(a[2] - b[2]), math.abs((a[3] or 0) - (b[3] or 0)) end

local function squared(a, b)
  local x, y, z = gaps(a, b)
  return x ^ 2 + y ^ 2 + z ^ 2
end

function metrics.EXACT_2D(a, b) return math.sqrt(squared(a, b)) end
function metrics.EUC_2D(a, b) return nearest(math.sqrt(squared(a, b))) end
function metrics.CEIL_2D(a, b) return math.ceil(math.sqrt(squared(a, b))) end
function metrics.FLOOR_2D(a, b) return math.floor(math.sqrt(squared(a, b))) end
function metrics.ATT(a, b) return math.ceil(math.sqrt(squared(a, b) / 10)) end
function metrics.MAX_2D(a, b) return nearest(math.max(gaps(a, b))) end

function metrics.MAN_2D(a, b)
  local x, y, z = gaps(a, b)
  return nearest(x + y + z)
end

metrics.EUC_3D, metrics.MAX_3D, metrics.MAN_3D = metrics.EUC_2D, metrics.MAX_2D, metrics.MAN_2D

-- The published optima depend on these very constants.
local PI, EARTH_RADIUS = 3.141592, 6378.388

-- 16.47 is 16 degrees and 47 minutes.
local function radians(angle)
  local degrees, minutes = math.modf(angle)
  return PI * (degrees + 5 * minutes / 3) / 180
end

function metrics.GEO(a, b)
  local across = math.cos(radians(a[2]) - radians(b[2]))
  local apart, together = math.cos(radians(a[1]) - radians(b[1])), math.cos(radians(a[1]) + radians(b[1]))
  local cosine = math.max(-1, math.min(1, ((1 + across) * apart - (1 - across) * together) / 2))
  return math.floor(EARTH_RADIUS * math.acos(cosine) + 1)
end

return metrics
