-- Every parameter has an effect, and holds up at both ends of its range.
local t = dofile "../support.lua"

-- Each file in keys/ speaks for one table of net/keys, and gives:
--   changes    another value for each key, then the settings, with spaces between, that make it matter
--   elsewhere  the keys whose effect other tests show
--   for_ends   what a key's whole range needs beside it
--   ends       values in place of declared ends that do not fit this network, or would take minutes
local CHANGES, ELSEWHERE, FOR_ENDS, ENDS = {}, "", {}, {}
for path in t.shell("ls " .. t.quote(t.source_folder) .. "/tests/net/keys/*.lua").out:gmatch "[^\n]+" do
  local area = dofile(path)
  for key, change in pairs(area.changes or {}) do CHANGES[key] = change end
  for key, beside in pairs(area.for_ends or {}) do FOR_ENDS[key] = beside end
  for key, ends in pairs(area.ends or {}) do ENDS[key] = ends end
  ELSEWHERE = ELSEWHERE .. " " .. (area.elsewhere or "")
end

local STUDY = "ntisim.system { layout = { rings = 0 }, ue = { per_cell = 3 }, warmup_s = 0.01, duration_s = 0.05 }"

local function arguments(settings)
  local words = { "--jobs", "1" }
  for setting in table.concat(settings, " "):gmatch "%S+" do
    table.move({ "--set", setting }, 1, 2, #words + 1, words)
  end
  return table.unpack(words)
end

local function delivered(settings)
  return table.concat(t.simulate(STUDY, arguments(settings)):column "SELECT delivered_bits FROM ue_results", " ")
end

-- Each key, with the ends of its range and its choices, as `ntisim list params` shows them.
local listed = {}
for line in t.ntisim("list", "params").out:gmatch "\n(%l[^\n]*)" do
  local key, values = line:match "^%S+", { line:match "number from (%S+) to ([^%s;]+)" }
  for choice in (line:match "  one of (.-)  " or ""):gsub(";.*", ""):gmatch "[^, ]+" do values[#values + 1] = choice end
  if not line:find "Only in a link" and not line:find "Only in a PAPR" then
    listed[key] = { values = ENDS[key] or values, of_one_node = line:find "Only for one node" }
  end
end

t.test("every parameter changes what is delivered", function()
  local usual, idle = {}, {}
  for key, parameter in pairs(listed) do
    local change = CHANGES[key]
    t.ok(change or ELSEWHERE:find(key, 1, true) or #parameter.values == 1, key .. " is in CHANGES")
    if change then
      local beside = change[2] or "seed=1"
      usual[beside] = usual[beside] or delivered { beside }
      if delivered { key .. "=" .. change[1], change[2] } == usual[beside] then idle[#idle + 1] = key end
    end
  end
  t.equal(idle, {}, "keys without an effect")
end)

-- SQLite stores a NaN as NULL.
local function assert_finite(result, what)
  t.equal(result:query [[
    SELECT point FROM ue_results WHERE (abs(coupling_loss_db) + abs(geometry_db) + throughput_mbps < 1e4) IS NOT TRUE
    UNION SELECT point FROM tb_trace WHERE (abs(sinr_db) < 200) IS NOT TRUE
    UNION SELECT point FROM drop_results WHERE cells > 0 AND (cell_se BETWEEN 0 AND 30) IS NOT TRUE]], {}, what)
end

t.test("every choice, and both ends of every range, give finite results", function()
  for key, parameter in pairs(listed) do
    if #parameter.values > 0 and not parameter.of_one_node and key ~= "drops" then
      local settings = { "trace.tb=true", FOR_ENDS[key] or (CHANGES[key] or {})[2] }
      local sweep = key .. "=" .. table.concat(parameter.values, ",")
      assert_finite(t.simulate(STUDY, "--sweep", sweep, arguments(settings)), key)
    end
  end
end)

t.test("zero, singular, faint and huge channel matrices give finite results", function()
  assert_finite(t.simulate(([[
    local j = ntisim.j
    ntisim.system { %s channel = { fading = "none" }, trace = { tb = true }, sweep = {
      ["channel.matrix"] = { { { 0, 0 }, { 0, 0 } }, { { 1, j }, { j, -1 } }, { { 0, 0 }, { 0, j } },
                             { { 1e-30, 0 }, { 0, 1e-20 } }, { { 1e3, j }, { 1e-3, 1e3 } } },
      ["ue.receiver"] = { "mrc", "zf", "mmse-sic", "irc" }, ["csi.report"] = { "pusch-3-1", "ideal" } } }]])
    :format(t.SMALL), "--jobs", "1"))
end)

t.test("nodes at the ends of the plane, and on top of each other, give finite results", function()
  assert_finite(t.simulate [[ntisim.system { layout = { rings = 0 }, ue = { per_cell = 0 }, duration_s = 0.02,
    warmup_s = 0, trace = { tb = true }, sweep = { ["layout.wrap_around"] = { true, false } }, setup = function(sim)
      for _, at in ipairs { -1e8, 0, 1e8 } do
        sim:add_enb { x_m = at, y_m = -at, azimuth_deg = at > 0 and 360 or -360, height_m = 1.5, pattern = "3gpp-3d" }
        sim:add_ue { x_m = at, y_m = -at }
      end
    end }]])
end)

t.done()
