-- Pieces of HTML. A string is text, and is escaped; only what these functions make is markup.
local gnuplot = require "ntisim.gnuplot"

local html = {}

---@class ntisim.Markup
---@field markup string

---@alias ntisim.Content string|number|ntisim.Markup|ntisim.Content[]|false

---@param content ntisim.Content?
---@return string
function html.render(content)
  if type(content) ~= "table" then return content and gnuplot.escape(tostring(content)) or "" end
  if content.markup then return content.markup end
  local parts = {}
  for i, member in ipairs(content) do parts[i] = html.render(member) end
  return table.concat(parts)
end

local INLINE = { a = true, b = true, code = true, span = true, td = true, th = true }

--- `opening` is ours, such as `td class="number"`.
---@param opening string
---@param content ntisim.Content?
---@return ntisim.Markup
function html.tag(opening, content)
  local name = opening:match "^%w+"
  return { markup = ("<%s>%s</%s>%s"):format(opening, html.render(content), name, INLINE[name] and "" or "\n") }
end

---@param summary string
---@param content ntisim.Content
---@return ntisim.Markup
function html.folded(summary, content)
  return html.tag("details", { html.tag("summary", summary), content })
end

--- With about `digits` significant ones.
---@param value number?
---@return string
function html.number(value, digits)
  if type(value) ~= "number" then return value or "" end
  local size = math.abs(value)
  if size == 0 or math.type(value) == "integer" then return ("%.0f"):format(value) end
  if size < 1e-4 or size == math.huge then return ("%.1e"):format(value) end
  return ("%." .. math.max(0, (digits or 3) - 1 - math.floor(math.log(size, 10))) .. "f"):format(value)
end

---@class ntisim.Column
---@field title string
---@field unit? string
---@field text? boolean aligned left
---@field cell fun(row: table): ntisim.Content?

--- Columns that are empty throughout are left out.
---@param columns ntisim.Column[]
---@param rows table[]
---@return ntisim.Markup
function html.table(columns, rows)
  local head, lines = {}, {}
  for i = 1, #rows do lines[i] = {} end
  for _, column in ipairs(columns) do
    local cells, used, class = {}, false, column.text and ' class="text"' or ""
    for i, row in ipairs(rows) do
      cells[i] = html.render(column.cell(row))
      used = used or cells[i] ~= ""
    end
    if used then
      head[#head + 1] = html.tag("th" .. class, { column.title, column.unit and html.tag("span", column.unit) })
      for i, cell in ipairs(cells) do table.insert(lines[i], html.tag("td" .. class, { markup = cell })) end
    end
  end
  for i, line in ipairs(lines) do lines[i] = html.tag("tr", line) end
  return html.tag('div class="scroll" tabindex="0"',
    html.tag("table", { html.tag("thead", html.tag("tr", head)), html.tag("tbody", lines) }))
end

--- An image of gnuplot's as part of a page, whose ids `prefix` keeps apart from those of the others.
---@param svg string
---@param prefix string
---@param description string
---@return ntisim.Markup
function html.svg(svg, prefix, description)
  local box, body = svg:match '<svg.-(viewBox="[^"]*").->(.*)</svg>'
  body = body:gsub("<title>.-</title>", ""):gsub("<desc>.-</desc>", ""):gsub("<[^>]*>", function(tag)
    return (tag:gsub("( id=.)", "%1" .. prefix):gsub("(href=.#)", "%1" .. prefix):gsub("url%(#", "%0" .. prefix))
  end)
  return { markup = ('<svg %s role="img" aria-label="%s">%s</svg>'):format(box, gnuplot.escape(description), body) }
end

local STYLE = [[
:root { color-scheme: light; --rule: #d5d9de; --faint: #5a626b; --accent: #00629b }
* { box-sizing: border-box }
body { font: 15px/1.5 system-ui, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif; color: #1b1f24;
  background: white; max-width: 72rem; margin: 0 auto; padding: 2rem clamp(.8rem, 3vw, 2.5rem) 4rem;
  overflow-wrap: anywhere }
h1 { font-size: 1.9rem; line-height: 1.2; margin: 0 }
h2 { font-size: 1.25rem; margin: 2.6rem 0 .7rem; padding-top: .9rem; border-top: 1px solid var(--rule) }
h3 { font-size: 1rem; margin: 1.8rem 0 .3rem }
p { margin: .5rem 0; max-width: 52rem }
a { color: var(--accent); text-decoration: none }
a:hover { text-decoration: underline }
nav { display: flex; flex-wrap: wrap; gap: .2rem 1.3rem; margin-top: .9rem }
.note, summary, th span, .tiles span, .interval { color: var(--faint) }
.note, figcaption, summary { font-size: .87rem }
.alert { background: #fff4dc; border-left: 4px solid #e69f00; padding: .5rem .8rem; margin-top: 1rem }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); gap: .7rem; margin: 1rem 0 }
.tiles div { background: #f2f5f8; border-radius: 6px; padding: .7rem .9rem }
.tiles div > * { display: block; font-size: .85rem }
.tiles div > b { font-size: 1.55rem; font-weight: 600 }
.tiles .interval { font-size: .95rem; font-weight: 400 }
.scroll { overflow-x: auto; margin: .8rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .9rem; overflow-wrap: normal;
  border-block: 2px solid #1b1f24 }
th, td { padding: .3rem .6rem; text-align: right }
th { vertical-align: top; font-weight: 600; line-height: 1.25; border-bottom: 1px solid #1b1f24 }
th span { display: block; font-weight: 400; font-size: .8rem }
td { white-space: nowrap }
td.text { white-space: normal; min-width: 6rem; max-width: 26rem; overflow-wrap: break-word }
.text { text-align: left }
tbody tr:nth-child(even) { background: #f6f8fa }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); gap: 1.6rem 2.5rem }
figure { margin: 0; min-width: 0; break-inside: avoid }
figure svg { display: block; width: 100%; height: auto }
summary { cursor: pointer; padding: .15rem 0 }
pre, code { font: .82rem/1.45 ui-monospace, "DejaVu Sans Mono", Consolas, monospace }
pre { background: #f6f8fa; padding: .7rem .9rem; margin: .3rem 0; white-space: pre-wrap }
@media (max-width: 40rem) {
  table { font-size: .8rem }
  th, td { padding: .25rem .4rem }
}
@media print {
  nav, figure details { display: none }
  body { padding: 0; font-size: 11px }
  h2, h3 { break-after: avoid }
  .figures { grid-template-columns: 1fr 1fr }
}
]]

--- It may load nothing and run nothing.
---@param title string
---@param body ntisim.Content
---@return string
function html.page(title, body)
  return ([[
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>%s</title>
<style>
%s</style>
</head>
<body>
%s</body>
</html>
]]):format(html.render(title), STYLE, html.render(body))
end

return html
