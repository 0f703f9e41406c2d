-- Every bundled scenario is checked whole, and then runs for a moment, with its own analysis of the results.
-- SANITIZED is the full path of another build, which then does those runs; by default one or two experiments of each.
local t = dofile "../support.lua"

local PLAIN, SANITIZED = t.program, os.getenv "SANITIZED"

-- Of one scenario; the larger ones are tables of much the same. A search for an SNR is some eight links.
local MOST_EXPERIMENTS = tonumber(os.getenv "EXPERIMENTS" or SANITIZED and 1 or 4)
local MOST_SEARCHES = math.max(MOST_EXPERIMENTS // 4, 1)

-- The command line reaches the experiments that have its keys, but refuses a key that none has.
local NETWORK = "--set warmup_s=0 --set duration_s=0.02 --set layout.rings=0 --set ue.per_cell=2"
local LINK = "--set max_blocks=4 --set snr_db=10"
local OWN = {
  ftp = "--set traffic.arrivals_per_s=200", -- so that a file comes within that time
  ["fh-ofdma-abstraction"] = SANITIZED and "--set phy.model=abstract", -- its bit-true site would take 40 s
}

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

local function kinds_in(text)
  local kinds = 0
  for _, kind in ipairs { "system", "link", "papr" } do kinds = kinds + (text:find("ntisim%." .. kind) and 1 or 0) end
  return kinds
end

local function takes(name, only, setting)
  return t.ntisim("run", name, "--dry-run", "--set", setting, table.unpack(only)).status == 0
end

local function run_briefly(name, text)
  local most, kinds = text:find "seek = " and MOST_SEARCHES or MOST_EXPERIMENTS, kinds_in(text)
  local experiments, options = some_experiments(name, math.max(most, kinds)), {}
  for _, experiment in ipairs(experiments) do table.move({ "--only", experiment }, 1, 2, #options + 1, options) end
  local has_network = text:find "ntisim%.system" and (kinds == 1 or takes(name, options, "ue.per_cell=2"))
  local has_link = text:find "ntisim%.link" and (kinds == 1 or takes(name, options, "snr_db=10"))
  local words = ("--jobs %d --set drops=1 %s %s %s")
    :format(SANITIZED and 2 or 1, has_network and NETWORK or "", has_link and LINK or "", OWN[name] or "")
  for word in words:gmatch "%S+" do options[#options + 1] = word end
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
