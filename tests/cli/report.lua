-- ntisim report, as text and in a browser.
local t = dofile "../support.lua"

local NAME = [[=<img src=x onerror="alert('1')"> `touch ran` &amp;]]

local study = t.simulate((([[
  local s = ntisim.symbols(1)
  ntisim.system { name = NAME, drops = 2, trace = { tb = true }, sweep = { ["ue.speed_kmh"] = { 3, 120 } }, SMALL
    mimo = { mode = ntisim.tram({ { s }, { s } }, { name = NAME }) } }
  ntisim.system { name = "audited", phy = { audit = 0.5 }, carrier = { bandwidth_mhz = 1.4 }, SMALL }
  ntisim.papr { name = "peaks", max_blocks = 200 }
  ntisim.link { name = "link", air = "uncoded", snr_db = { 0, 10 }, max_blocks = 300 } -- </pre><script>]]):gsub(
  "%u%u%u%u+", { NAME = ("%q"):format(NAME), SMALL = t.SMALL })))

-- Rows in the shape of the view of coverage.
t.sqlite(study.database, [[DROP VIEW IF EXISTS coverage;
  CREATE VIEW steps AS WITH RECURSIVE s(n) AS (SELECT -4 UNION ALL SELECT n + 1 FROM s WHERE n < 4) SELECT n FROM s;
  CREATE VIEW coverage AS SELECT 'audited' AS experiment, '' AS point, 1 AS drop_index, 50.0 * x.n AS x_m,
    50.0 * y.n AS y_m, x.n > 0 AS cell, 90 AS coupling_loss_db, x.n + 2 * y.n AS geometry_db
    FROM steps AS x, steps AS y WHERE (x.n, y.n) != (4, 4)]])

local folder = t.folder
local made = t.ntisim("report", study.database, "-o", "page.html", "--figures", "figures")
local page = t.read "page.html"

local ENTITIES = { amp = "&", lt = "<", gt = ">", quot = '"', ["#39"] = "'" }

local function text_of(markup)
  return (markup:gsub("</t[dh]>", "|"):gsub("<[^>]*>", ""):gsub("&(#?%w+);", ENTITIES))
end

local function section(id)
  return assert(page:match('<section id="' .. id .. '">(.-)</section>'), id)
end

t.test("each section has its figures, and the page needs no other file", function()
  t.equal({ made.status, made.out, t.shell("ls " .. t.quote(folder) .. "/ran").status ~= 0 }, { 0, "", true }, made.err)
  local total = 0
  for id, figures in pairs { summary = 0, sweeps = 2, layout = 2, distributions = 3, schemes = 2, links = 2, papr = 1,
    audit = 1, origin = 0 } do
    t.equal(t.occurrences(section(id), "<svg"), figures, id)
    total = total + figures
  end
  t.equal(tonumber(t.shell(("ls %s/figures/*.pdf | wc -l"):format(t.quote(folder))).out), total)
  for address in page:gmatch "<[^>]*href=.([^>]*)" do t.ok(address:find "^#" or address:find "^data:", address) end
  t.equal({ page:find "<script", page:find "<img", page:find "<link" }, {})
end)

t.test("the tables hold the file's numbers", function()
  local row = study:row "SELECT * FROM summary WHERE point = 'ue.speed_kmh=120'"
  local value, half = text_of(section "summary"):match "=120|([%d.]+) ± ([%d.]+)|"
  t.near({ tonumber(value), tonumber(half) }, { row.cell_se, row.cell_se_ci95 }, 0.005)
  row = study:row [[SELECT * FROM differences
    WHERE point = 'ue.speed_kmh=120' AND base_point = 'ue.speed_kmh=3' AND measure = 'cell_se']]
  value, half = text_of(section "sweeps"):gsub("−", "-"):match "=120|[^|]*=3|([-+%d.]+) ± ([%d.]+)|"
  t.near({ value / 100, half / 100 }, { row.gain, row.gain_ci95 }, 0.0005)
  t.near(tonumber(text_of(section "papr"):match "peaks|1|([%d.]+)|"),
    study:value "SELECT papr_p90_db FROM papr_summary WHERE antenna = 1", 0.05)
  row = study:row "SELECT * FROM summary WHERE experiment = 'audited'"
  t.contains(text_of(section "audit"),
    ("audited|%d|%.1f|%.1f|"):format(row.audited_blocks, 100 * row.audit_predicted_bler, 100 * row.audit_real_bler))
end)

t.test("a figure's command draws it again, and a distribution is that of the rows", function()
  local commands = {}
  for command in page:gmatch "<pre>(ntisim plot.-)</pre>" do commands[#commands + 1] = text_of(command) end
  t.equal(#commands, 11)
  t.shell("cp " .. t.quote(study.database) .. " .")
  for _, index in ipairs { 1, 6 } do t.equal(t.shell(commands[index]:gsub("^ntisim", '"$NTISIM"')).status, 0) end
  t.equal(t.files(), { "cell_se.pdf", "schemes.pdf", "study-1.db" })
  local steps = t.shell(commands[3]:gsub("^ntisim plot.-\\\n", '"$NTISIM" query study-1.db --format csv ')).out
  local rates = study:column "SELECT throughput_mbps FROM ue_results WHERE experiment = 'audited' ORDER BY 1"
  for i, mbps in ipairs(rates) do
    local share = 0
    for x, y in steps:gmatch "\n([%d.]+),([%d.]+),audited" do share = tonumber(x) <= mbps and tonumber(y) or share end
    t.ok(share > i / 6 - 1e-9 and (i < 6 or share == 1), steps)
  end
end)

t.test("an unfinished study, an empty file, both directions and no gnuplot each give a page that says so", function()
  t.simulate("ntisim.system {" .. t.SMALL .. "drops = 3 }", "--shard", "1/3", "-o", "part.db")
  t.sqlite("part.db", [[CREATE TEMP TABLE up AS SELECT * FROM all_summary; UPDATE up SET direction = 'uplink';
    INSERT INTO all_summary SELECT * FROM up]])
  local bare = t.shell 'PATH=/nowhere "$NTISIM" report part.db'
  t.equal(bare.status, 1)
  t.contains(bare.err, "part.html is written, but figures are missing", "gnuplot")
  t.contains(text_of(t.read "part.html"), "it lacks 2 runs", "Figures are missing", "|downlink|", "|uplink|")
  t.run("ntisim.system { setup = error," .. t.SMALL .. "}", "-o", "none.db")
  t.equal(t.ntisim("report", "none.db").status, 0)
  t.contains(t.read "none.html", "no finished run")
  t.equal({ t.ntisim("report", "none.db", "-o", "./none.db").status, t.ntisim("report", "absent.db").status }, { 2, 2 })
end)

-- The page runs no script, so another measures it, in frames of two widths.
local INSPECTOR = [[<!DOCTYPE html>
<iframe src="page.html" width="360" height="800"></iframe><iframe src="page.html" width="1280" height="800"></iframe>
<pre></pre><script>
onload = () => document.querySelectorAll("iframe").forEach(frame => {
  const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();
  all("details").forEach(details => details.open = true);
  const cut = all("svg text").filter(text => {
    const inner = box(text), outer = box(text.closest("svg"));
    return inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1;
  });
  document.querySelector("pre").append([
    "width " + frame.width, "overflow " + (page.documentElement.scrollWidth - page.documentElement.clientWidth),
    "columns " + new Set(all("figure").map(figure => box(figure).left)).size,
    "drawn " + all("figure svg").filter(svg => box(svg).width > 280 && box(svg).height > 50).length,
    "cut " + (cut.map(text => text.textContent).join() || 0), "foreign " + all("img, script").length,
    "named " + ["td", "svg text"].map(where => all(where).some(it => it.textContent.includes(NAME))),
  ].join(", ") + "\n");
});
</script>]]

local browser = t.shell "command -v chromium || command -v chromium-browser".out:match "[^\n]+"
if not browser then t.skip("in a browser", "there is no Chromium") return t.done() end

t.test("in a browser, wide and narrow, nothing overflows or is cut off, and a name stays text", function()
  t.write("page.html", page)
  t.write("inspector.html", (INSPECTOR:gsub("NAME", { NAME = ("%q"):format(NAME) })))
  local result = t.shell("timeout 120 " .. t.quote(browser) .. [[ --headless --disable-gpu --disable-quic \
    --no-first-run --disable-background-networking --disable-component-update --disable-sync \
    --user-data-dir="$PWD/profile" --allow-file-access-from-files $(test "$(id -u)" = 0 && echo --no-sandbox) \
    --dump-dom "file://$PWD/inspector.html"]])
  t.equal(result.out:match "<pre>(.-)</pre>", [[
width 360, overflow 0, columns 1, drawn 13, cut 0, foreign 0, named true,true
width 1280, overflow 0, columns 2, drawn 13, cut 0, foreign 0, named true,true
]])
end)

t.done()
