-- Every bundled scenario is checked whole, and then runs for a moment, with its own analysis of the results.
-- SANITIZED is the full path of another build, which then does those runs; by default only the last experiment of each.
local t = dofile "../support.lua"

local PLAIN, SANITIZED = t.program, os.getenv "SANITIZED"

-- Of one scenario; the larger ones are tables of much the same. A search for an SNR is some eight links.
local MOST_EXPERIMENTS = tonumber(os.getenv "EXPERIMENTS" or SANITIZED and 1 or 4)
local MOST_SEARCHES = math.max(MOST_EXPERIMENTS // 4, 1)

-- The command line reaches the experiments that have its keys, but refuses a key that none has.
local NETWORK = "--set warmup_s=0 --set duration_s=0.02 --set layout.rings=0 --set ue.per_cell=2"
local LINK = "--set max_blocks=4 --set snr_db=10"
local OWN = { ftp = "--set traffic.arrivals_per_s=200" } -- so that a file comes within that time

--- Up to `most` of a scenario's experiments, from its last to its first.
local function some_experiments(name, most)
  local listed, names, chosen = t.ntisim("run", name, "--dry-run"), {}, {}
  t.equal({ listed.status, listed.err:match "warning.*" }, { 0 }, listed.err)
  for experiment in listed.out:match "%-\n(.*)":gmatch "(.-)  .-\n" do
    if experiment ~= names[#names] then names[#names + 1] = experiment end
  end
  most = math.min(most, #names)
  for i = 1, most do chosen[i] = names[#names - (i - 1) * (#names - 1) // math.max(most - 1, 1)] end
  return chosen
end

local function run_briefly(name, text)
  local experiments = some_experiments(name, text:find "seek = " and MOST_SEARCHES or MOST_EXPERIMENTS)
  local options = { "--jobs", SANITIZED and "2" or "1", "--set", "drops=1" }
  local settings = { text:find "ntisim%.system" and NETWORK or "", text:find "ntisim%.link" and LINK or "", OWN[name] }
  for word in table.concat(settings, " "):gmatch "%S+" do options[#options + 1] = word end
  for _, experiment in ipairs(experiments) do table.move({ "--only", experiment }, 1, 2, #options + 1, options) end
  t.program = SANITIZED or PLAIN
  local result = t.run(name, "--quiet", table.unpack(options))
  t.program = PLAIN
  t.equal(result.status, 0, result.err)
  return result, experiments
end

local folder = t.source_folder .. "/scenarios/"
local count = 0
for name in t.shell("ls " .. t.quote(folder)).out:gmatch "([^\n]+)%.lua\n" do
  count = count + 1
  t.test(name, function()
    local text = t.read(folder .. name .. ".lua")
    local result, experiments = run_briefly(name, text)
    t.equal(result:value [[SELECT count(*) FROM (SELECT experiment FROM ue_results
      UNION SELECT experiment FROM link_results UNION SELECT experiment FROM papr_results)]], #experiments)
    t.ok(#result.out > 0 or not text:find "ntisim%.finish", "its analysis prints something")
  end)
end
assert(count > 0, "there are no scenarios in " .. folder)

t.done()
