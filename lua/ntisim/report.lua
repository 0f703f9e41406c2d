-- ntisim report: one page that needs no other file. Its tables are in report_tables.lua, and its figures in
-- report_figures.lua.
local catalogue = require "ntisim.catalogue"
local figures = require "ntisim.report_figures"
local gnuplot = require "ntisim.gnuplot"
local html = require "ntisim.html"
local native = require "ntisim.native"
local plot = require "ntisim.plot"
local tables = require "ntisim.report_tables"

local tag = html.tag

local report = {}

local FIGURE_SIZE = { width = 480, height = 320 }
local MOST_FIGURES = 16 -- in a section

---@class ntisim.Sketch a figure still to be drawn, from a query or by a function of the format
---@field name string for its files
---@field caption string
---@field sql? string
---@field options? ntisim.PlotOptions
---@field draw? fun(format: string): string?, string?

local function shell_word(text)
  text = tostring(text)
  if text:find "^[%w_./+-]+$" then return text end
  return text:find '["$`\\!]' and "'" .. text:gsub("'", [['\'']]) .. "'" or '"' .. text .. '"'
end

local function command_for(page, sketch)
  local words = { "ntisim plot", shell_word(page.file), "-o", sketch.name .. ".pdf" }
  for name, value in pairs(sketch.options) do
    words[#words + 1] = "--" .. name .. (value == true and "" or "=" .. shell_word(value))
  end
  return table.concat(words, " ") .. " \\\n" .. shell_word(sketch.sql)
end

--- nil for a query that gives nothing to show.
local function painter_of(sketch)
  if sketch.draw then return sketch.draw end
  local figure = plot.figure(sketch.sql, sketch.options)
  if not figure then return nil end
  figure.width, figure.height = FIGURE_SIZE.width, not figure.categories and FIGURE_SIZE.height or nil
  return function(format) return gnuplot.draw(figure, format) end
end

local function save(page, name, paint)
  for _, format in ipairs { "svg", "pdf" } do
    local image, problem = paint(format)
    if image then _, problem = native.write_file(("%s/%s.%s"):format(page.folder, name, format), image) end
    page.problem = page.problem or problem
  end
end

local function figure_of(page, sketch)
  local paint = painter_of(sketch)
  if not paint then return nil end
  local svg, problem = paint "svg"
  page.problem = page.problem or problem
  if not svg then return nil end
  page.figures = page.figures + 1
  if page.folder then save(page, ("%02d-%s"):format(page.figures, sketch.name), paint) end
  return tag("figure", {
    html.svg(svg, ("f%d-"):format(page.figures), sketch.caption),
    tag("figcaption", { tag("b", ("Figure %d. "):format(page.figures)), sketch.caption }),
    sketch.sql and html.folded("Command", tag("pre", command_for(page, sketch))),
  })
end

local function gallery(page, sketches)
  local drawn = {}
  for i, sketch in ipairs(sketches) do
    if #drawn == MOST_FIGURES then
      local note = ("Up to %d more figures are left out here; ntisim plot draws any query."):format(#sketches - i + 1)
      return { tag('div class="figures"', drawn), tag('p class="note"', note) }
    end
    drawn[#drawn + 1] = figure_of(page, sketch)
  end
  return #drawn > 0 and tag('div class="figures"', drawn)
end

local SECTIONS = {
  { id = "summary", title = "Summary", above = tables.summary },
  { id = "sweeps", title = "Sweeps and comparisons", sketches = figures.sweeps, below = tables.differences },
  { id = "layout", title = "Layout and coverage", sketches = figures.maps },
  { id = "distributions", title = "Throughput and SINR", sketches = figures.distributions },
  { id = "schemes", title = "Scheme and rank use", sketches = figures.schemes },
  { id = "links", title = "Error curves", sketches = figures.links, below = tables.links },
  { id = "papr", title = "PAPR", sketches = figures.papr, below = tables.papr },
  { id = "audit", title = "Audit", above = tables.audit, sketches = figures.audit },
  { id = "origin", title = "How it was made", above = tables.origin },
}

local function counted(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

local function heading(page)
  local made = catalogue.rows [[SELECT count(DISTINCT experiment) AS experiments, count(*) AS runs,
    total(cpu_s) AS cpu_s, group_concat(DISTINCT version) AS versions, (SELECT count(*) FROM points) AS points
    FROM runs]][1]
  if made.runs == 0 then return { tag("h1", page.title), tag('p class="alert"', "The file holds no finished run.") } end
  local cpu = made.cpu_s < 7200 and html.number(made.cpu_s) .. " s" or html.number(made.cpu_s / 3600) .. " h"
  local missing = catalogue.rows [[
    SELECT total(value - (SELECT count(*) FROM all_runs WHERE point_id = p.point_id)) AS runs
    FROM (SELECT point_id, max(revision) FROM all_points GROUP BY experiment, point) AS p
    JOIN all_params USING (point_id) WHERE key = 'drops']][1].runs
  return {
    tag("h1", page.title),
    tag('p class="note"', ("%s, %s and %s, made by ntisim %s in %s of CPU time."):format(
      counted(made.experiments, "experiment"), counted(made.points, "point"), counted(made.runs, "run"), made.versions,
      cpu)),
    missing > 0 and tag('p class="alert"', ("The study is not complete: it lacks %s."):format(counted(missing, "run"))),
  }
end

local function body_of(page)
  local links, sections = {}, {}
  for _, section in ipairs(SECTIONS) do
    local content = html.render {
      section.above and section.above(page) or false,
      section.sketches and gallery(page, section.sketches()) or false,
      section.below and section.below(page) or false,
    }
    if content ~= "" then
      links[#links + 1] = tag(('a href="#%s"'):format(section.id), section.title)
      sections[#sections + 1] = tag(('section id="%s"'):format(section.id),
        { tag("h2", section.title), { markup = content } })
    end
  end
  local alert = page.problem and tag('p class="alert"', "Figures are missing: " .. page.problem) or false
  return { tag("header", { heading(page), alert, tag("nav", links) }), tag("main", sections) }
end

---@param words string[] the page's path, that of the results, and perhaps a folder for the figures
---@return string? failure
function report.command(words)
  local file = words[2]:match "[^/]*$"
  local page = { file = file, title = file:gsub("%.db$", ""), folder = words[3], figures = 0 }
  local written, problem = native.write_file(words[1], html.page(page.title, body_of(page)))
  if not written then return problem end
  return page.problem and ("%s is written, but figures are missing: %s"):format(words[1], page.problem)
end

return report
