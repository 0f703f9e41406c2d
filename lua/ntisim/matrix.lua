-- A script writes a matrix as a list of rows; native functions take it flat.
local check = require "ntisim.check"
local complex = require "ntisim.complex"

local matrix = {}

---@alias ntisim.Matrix ntisim.Number[][]

---@class ntisim.Flat real and imaginary parts, row by row
---@field rows integer
---@field cols integer

---@param what string
---@return integer rows
---@return integer cols
function matrix.shape(rows, what)
  check.that(check.is_list(rows) and #rows > 0, rows, what, "a list of rows")
  for r, row in ipairs(rows) do
    check.that(check.is_list(row) and #row > 0, row, ("row %d of %s"):format(r, what), "a list without gaps")
    if #row ~= #rows[1] then
      check.fail("%s is ragged: row %d has %d entries, and row 1 has %d", what, r, #row, #rows[1])
    end
  end
  return #rows, #rows[1]
end

---@param what string
---@return ntisim.Flat
function matrix.flatten(rows, what)
  local flat = {}
  flat.rows, flat.cols = matrix.shape(rows, what)
  for r, row in ipairs(rows) do
    for c, entry in ipairs(row) do
      local re, im = complex.parts(entry)
      if not (check.is_finite(re) and check.is_finite(im)) then
        check.that(false, entry, ("row %d, column %d of %s"):format(r, c, what), "a finite number")
      end
      flat[#flat + 1] = re
      flat[#flat + 1] = im
    end
  end
  return flat
end

---@param flat ntisim.Flat
---@return ntisim.Complex[][]
function matrix.rows(flat)
  local rows = {}
  for r = 1, flat.rows do
    rows[r] = {}
    for c = 1, flat.cols do
      local last = 2 * ((r - 1) * flat.cols + c)
      rows[r][c] = complex.new(flat[last - 1], flat[last])
    end
  end
  return rows
end

local function exact(x)
  local short = ("%.15g"):format(x)
  return tonumber(short) == x and short or ("%.17g"):format(x)
end

--- "[1 0; 0 1j]", with enough digits that different matrices have different labels.
---@param flat ntisim.Flat
---@return string
function matrix.label(flat)
  local rows = matrix.rows(flat)
  for r, row in ipairs(rows) do
    for c, entry in ipairs(row) do row[c] = complex.format(entry, exact) end
    rows[r] = table.concat(row, " ")
  end
  return "[" .. table.concat(rows, "; ") .. "]"
end

return matrix
