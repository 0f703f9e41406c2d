-- The ways in which people's programs save a text.
local t = ...

local function utf16(format, mark)
  return function(text)
    local units = { mark and format:pack(0xFEFF) or "" }
    for _, code in utf8.codes(text) do units[#units + 1] = format:pack(code) end
    return table.concat(units)
  end
end

local function gzip(text)
  t.write("packed", text)
  return t.shell "gzip -c packed".out
end

local function crlf(text)
  return (text:gsub("\n", "\r\n"))
end

return {
  ["UTF-8 with a mark"] = function(text) return "\u{FEFF}" .. text end,
  ["UTF-16LE with a mark and CRLF"] = function(text) return utf16("<I2", true)(crlf(text)) end,
  ["UTF-16BE with a mark"] = utf16(">I2", true),
  ["UTF-16LE"] = utf16("<I2"),
  ["UTF-16BE"] = utf16(">I2"),
  ["Latin-1"] = function(text)
    return (text:gsub(utf8.charpattern, function(letter) return string.char(utf8.codepoint(letter)) end))
  end,
  ["CRLF"] = crlf,
  ["CR"] = function(text) return (text:gsub("\n", "\r")) end,
  ["no last line end"] = function(text) return (text:gsub("\n$", "")) end,
  ["gzip"] = gzip,
  ["two gzip files joined"] = function(text) return gzip(text:sub(1, 20)) .. gzip(text:sub(21)) end,
}
