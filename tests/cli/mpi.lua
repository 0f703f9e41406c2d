-- Real MPI ranks on this machine, over shared memory and over loopback.
local t = dofile "../support.lua"

if t.shell 'command -v mpirun && ldd "$NTISIM" | grep libmpi'.status ~= 0 then
  t.test("without MPI, several ranks are refused", function()
    local result = t.shell 'ldd "$NTISIM" | grep -q libmpi && exit 2; OMPI_COMM_WORLD_SIZE=2 "$NTISIM" run case1'
    t.equal({ result.status, t.files() }, { 2, {} })
  end)
  t.skip("real ranks", "this needs Open MPI, and a build with it")
  return t.done()
end

local MPIRUN = "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 timeout 120 mpirun --oversubscribe"
  .. " --bind-to none --mca plm isolated --mca oob_tcp_if_include lo --mca pml ob1 --mca osc ^ucx"
  .. " --mca odls_base_sigkill_timeout 0 "
local SHARED_MEMORY = "--mca btl self,vader --mca btl_vader_single_copy_mechanism none "
local LOOPBACK = "--mca btl self,tcp --mca btl_tcp_if_include lo "
local RUN = '"$NTISIM" run study.lua -o kept.db'

local function mpirun(words, transport)
  return t.shell(MPIRUN .. (transport or SHARED_MEMORY) .. words)
end

--- Each run says which rank it is on. `program` is the rank's process.
local function study(setup)
  return 'local rank, program = os.getenv "OMPI_COMM_WORLD_RANK", io.popen "echo $PPID":read "n" print "top"\n'
    .. "ntisim.system {" .. t.SMALL .. [[drops = 3, trace = { tb = true }, sweep = { ["ue.speed_kmh"] = { 30, 3 } },
      setup = function(sim)
        print("on rank " .. tostring(rank))
        sim:add_ue { x_m = 1e5 }
        local first = sim.drop_index == 1 and sim:param "ue.speed_kmh" == 30
        sim:record("a spool in several pieces", ("x"):rep(first and 1200000 or 1))]] .. (setup or "") .. [[
      end }
    ntisim.finish(function() print "the end" end)]]
end

t.test("two ranks give the rows of one job, say everything once, and share the runs as they come free", function()
  local rows = t.dump(t.simulate(study [[
    if rank == "1" then io.open("../count", "a"):write "x":close() end
    if rank == "0" then os.execute "timeout 60 sh -c 'until grep -qs xxxxx ../count; do sleep 0.1; done'" end
  ]], "--jobs", 1).database)
  t.shell "mkdir zero one; cp study.lua zero; cp study.lua one"
  local result = mpirun(("-n 1 -wdir zero %s : -n 1 -wdir one %s"):format(RUN, RUN))
  t.equal(result.status, 0, result.err)
  t.ok(t.dump "zero/kept.db" == rows)
  t.equal(t.shell "ls one".out, "study.lua\n", "a rank needs no sight of the results")
  for piece, count in pairs { top = 1, ["on rank 0"] = 1, ["on rank 1"] = 5, ["the end"] = 1, ["warning:"] = 1 } do
    t.equal(t.occurrences(result.out .. result.err, piece), count, piece)
  end
end)

-- The first runs go to rank 1.
t.test("failed runs do not stop the rest; after a crashed rank the same command completes the file", function()
  local rows = t.dump(t.simulate(study [[
    local fault = rank == "1" and sim:param "ue.speed_kmh" == 30 and os.getenv("FAULT" .. sim.drop_index)
    if fault then os.execute(fault:gsub("RANK", program)) error "boom" end]]).database)
  local function again(faults)
    local result = t.shell(("%s %s-n 2 %s --jobs 2"):format(faults, MPIRUN .. LOOPBACK, RUN))
    return result.status, t.sqlite("kept.db", "PRAGMA integrity_check; SELECT count(*) FROM runs"), result.err
  end
  local status, state, log = again "FAULT1=true FAULT2='kill -KILL $PPID'"
  t.equal({ status, state }, { 1, "ok\n4\n" }, log)
  t.contains(log, "boom", "ended by signal 9", "2 of 6 runs failed")
  status, state, log = again "FAULT1='kill -KILL RANK' FAULT2='kill -KILL RANK'"
  t.equal({ status ~= 0, state }, { true, "ok\n4\n" }, log)
  t.equal(again "", 0)
  t.ok(t.dump "kept.db" == rows)
end)

t.test("wrong input is named once, and a rank with another script is refused", function()
  t.write("study.lua", 'local ntisim = require "ntisim"' .. study())
  local wrong = mpirun("-n 2 " .. RUN .. " --set ue.antenas=2")
  t.equal({ wrong.status, t.occurrences(wrong.err, "ue.antennas") }, { 2, 1 })
  t.write("other.lua", t.read "study.lua" .. " -- edited")
  local result = mpirun(("-n 1 %s : -n 1 %s : -n 1 %s"):format(RUN, RUN:gsub("study", "other"), RUN .. " --no-such"))
  t.equal({ result.status, t.files() }, { 2, { "other.lua", "study.lua" } })
  t.contains(result.err, "rank 1 has another script")
end)

t.done()
