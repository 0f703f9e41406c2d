-- Scheme objects, and the ways to make them.
local check = require "ntisim.check"
local expression = require "ntisim.expression"
local matrix = require "ntisim.matrix"
local native = require "ntisim.native"
local object = require "ntisim.object"

local scheme = {}

local MAX_ANTENNAS, MAX_SYMBOLS = native.scheme_limits()
local MAX_SNR = 1e30 -- far below where squares of it overflow
local ANY = 1000000  -- for numbers whose true limit the native side states

---@class ntisim.Scheme
---@field name string
---@field antennas integer
---@field length integer transmission units
---@field symbols integer
---@field rank number symbols over length
---@field power number
---@field generator ntisim.Complex[][] antennas x (length * symbols)
---@field conjugated integer[] units
---@field renamed integer[] symbols that the generator takes as their conjugates
---@field groups integer[][] symbols that can be detected apart from the rest
---@field codewords integer[] the codeword of each symbol
---@field placement { symbol: integer, subcarrier: integer, cluster: integer }[]
---@field transmit fun(self, symbols: ntisim.Number[]): ntisim.Complex[][]
---@field tram fun(self): ntisim.Expression[][]
---@field equivalent_channel fun(self, H: ntisim.Channel): ntisim.Complex[][]
---@field matched_filter fun(self, H: ntisim.Channel, received: ntisim.Matrix): ntisim.Complex[]
---@field sinr fun(self, H: ntisim.Channel, noise_power: number, receiver?: string): number[]
---@field diversity fun(self, modulation: ntisim.Modulation): integer
---@field coding_advantage fun(self, modulation: ntisim.Modulation): number

---@alias ntisim.Modulation "bpsk"|"qpsk"|"8psk"|"16qam"|"64qam"|"256qam"

---@alias ntisim.Channel ntisim.Matrix|ntisim.Matrix[] one matrix, or one for each unit

---@class ntisim.SchemeOptions
---@field name? string
---@field power? number
---@field placement? "frequency"|"time"|integer[][]
---@field codewords? integer[]

---@class ntisim.NtiOptions: ntisim.SchemeOptions
---@field generator ntisim.Matrix
---@field length? integer
---@field conjugated? integer[]
---@field renamed? integer[]

local function members(mask)
  local list = {}
  for bit = 0, 63 do
    if mask >> bit & 1 == 1 then list[#list + 1] = bit + 1 end
  end
  return list
end

local function mask_of(list, what, most)
  local mask = 0
  for _, member in ipairs(list == nil and {} or check.list(list, what)) do
    mask = mask | 1 << check.whole(member, "each entry of " .. what, 1, most) - 1
  end
  return mask
end

-- Lists are made anew at each access, so that a script cannot change a scheme through them.
local fields = {}
for _, key in ipairs { "name", "antennas", "length", "symbols", "power" } do
  fields[key] = function(self) return self[key] end
end
function fields.rank(self) return math.tointeger(self.symbols / self.length) or self.symbols / self.length end
function fields.generator(self) return matrix.rows(self.generator) end
function fields.conjugated(self) return members(self.conjugated) end
function fields.renamed(self) return members(self.renamed) end
function fields.placement(self) return native.describe(self.nti).placement end

function fields.groups(self)
  local groups = {}
  for i, mask in ipairs(self.groups) do groups[i] = members(mask) end
  return groups
end

function fields.codewords(self)
  local codewords = {}
  for codeword, mask in ipairs(self.codewords) do
    for _, symbol in ipairs(members(mask)) do codewords[symbol] = codeword end
  end
  return codewords
end

local function check_count(list, what, count, each)
  if #check.list(list, what) ~= count then
    check.fail("%s must have %d entries, one for each %s, not %d", what, count, each, #list)
  end
  return list
end

--- A flat matrix for each unit.
local function channels_of(self, H)
  local each = check.is_table(H) and check.is_table(H[1]) and check.is_table(H[1][1])
  if each then check_count(H, "a list of channels", self.length, "transmission unit") end
  local channels = {}
  for unit = 1, self.length do
    local what = each and ("H[%d]"):format(unit) or "H"
    local channel = matrix.flatten(each and H[unit] or H, what)
    channels[unit] = channel
    if channel.cols ~= self.antennas then
      check.fail("%s has %d columns, but scheme '%s' has %d antennas", what, channel.cols, self.name, self.antennas)
    elseif channel.rows ~= channels[1].rows then
      check.fail("%s has %d rows, but H[1] has %d", what, channel.rows, channels[1].rows)
    elseif channel.rows > MAX_ANTENNAS then
      check.fail("%s has %d rows, but a receiver has at most %d antennas", what, channel.rows, MAX_ANTENNAS)
    end
  end
  return channels
end

local methods = {}

function methods.transmit(self, symbols)
  check_count(symbols, "the list of symbols", self.symbols, "symbol")
  return matrix.rows(native.transmit(self.nti, matrix.flatten({ symbols }, "the symbols")))
end

function methods.tram(self)
  local plain, conjugate = native.unpack_tram(self.nti)
  plain, conjugate = matrix.rows(plain), matrix.rows(conjugate)
  local family, rows = {}, {}
  for antenna = 1, self.antennas do
    rows[antenna] = {}
    for unit = 1, self.length do
      local terms, before = {}, (unit - 1) * self.symbols
      for k = 1, self.symbols do terms[k], terms[-k] = plain[antenna][before + k], conjugate[antenna][before + k] end
      rows[antenna][unit] = expression.new(family, terms)
    end
  end
  return rows
end

function methods.equivalent_channel(self, H)
  return matrix.rows(native.equivalent_channel(self.nti, channels_of(self, H)))
end

function methods.matched_filter(self, H, received)
  local channels, flat = channels_of(self, H), matrix.flatten(received, "the received matrix")
  if flat.rows ~= channels[1].rows or flat.cols ~= self.length then
    check.fail("the received matrix must be %d x %d, receive antennas by transmission units, not %d x %d",
      channels[1].rows, self.length, flat.rows, flat.cols)
  end
  local column = native.matched_filter(self.nti, channels, flat)
  column.rows, column.cols = 1, column.rows
  return matrix.rows(column)[1]
end

function methods.sinr(self, H, noise_power, receiver)
  local channels, deviation = channels_of(self, H), math.sqrt(check.positive(noise_power, "the noise power"))
  for _, channel in ipairs(channels) do
    for i, part in ipairs(channel) do
      channel[i] = part / deviation
      if channel[i] ^ 2 * math.max(self.power, 1) > MAX_SNR then
        check.fail("H is more than %.0f dB above the noise", 10 * math.log(MAX_SNR, 10))
      end
    end
  end
  receiver = receiver == nil and "mmse" or check.name(receiver, "the receiver")
  return (check.outcome(native.sinr(self.nti, channels, receiver)))
end

local BITS = { bpsk = 1, qpsk = 2, ["8psk"] = 3, ["16qam"] = 4, ["64qam"] = 6, ["256qam"] = 8 }

---@param modulation ntisim.Modulation
---@return integer
local function bits_of(modulation)
  check.that(BITS[modulation], modulation, "the modulation", "one of bpsk, qpsk, 8psk, 16qam, 64qam, 256qam")
  return BITS[modulation]
end

function methods.diversity(self, modulation)
  return (check.outcome(native.diversity(self.nti, bits_of(modulation))))
end

function methods.coding_advantage(self, modulation)
  return (check.outcome(native.coding_advantage(self.nti, bits_of(modulation))))
end

local Scheme = object.class("a scheme", methods, fields)

--- The object for a native NTI.
---@return ntisim.Scheme
function scheme.wrap(nti)
  local state = native.describe(nti)
  state.nti, state.label = nti, ("scheme '%s'"):format(state.name)
  return Scheme.new(state)
end

---@return ntisim.Scheme[]
function scheme.wrap_all(ntis)
  local list = {}
  for i, nti in ipairs(ntis) do list[i] = scheme.wrap(nti) end
  return list
end

--- The native NTI of a scheme; nil for anything else.
function scheme.unwrap(value)
  return (Scheme.state(value) or {}).nti
end

local function flat_placement(placement, length)
  check.that(check.is_table(placement), placement, "placement", '"frequency", "time" or a list of places')
  local flat = {}
  for unit, place in ipairs(check_count(placement, "placement", length, "transmission unit")) do
    local what = ("placement[%d]"):format(unit)
    local keys = check.is_table(place) and place[1] and { 1, 2, 3 } or { "symbol", "subcarrier", "cluster" }
    check.options(place, what, keys)
    flat[#flat + 1] = check.whole(place[keys[1]], "the symbol of " .. what, 0, ANY)
    flat[#flat + 1] = check.whole(place[keys[2]], "the subcarrier of " .. what, 0, ANY)
    flat[#flat + 1] = check.whole(place[keys[3]] or 0, "the cluster of " .. what, 0, ANY)
  end
  return flat
end

local function native_options(options, length, symbols)
  local placement, result = options.placement, { in_time = options.placement == "time" }
  if options.name ~= nil then result.name = check.name(options.name, "a scheme's name") end
  if options.power ~= nil then result.power = check.positive(options.power, "a scheme's power") end
  if placement ~= nil and placement ~= "time" and placement ~= "frequency" then
    result.placement = flat_placement(placement, length)
  end
  if options.codewords ~= nil then
    result.codewords = {}
    for k, codeword in ipairs(check_count(options.codewords, "codewords", symbols, "symbol")) do
      result.codewords[k] = check.whole(codeword, "each entry of codewords", 1, symbols) - 1
    end
  end
  result.renamed = mask_of(options.renamed, "renamed", symbols)
  return result
end

--- The symbols s1, s2, ... that a TRAM is written in.
---@param count integer
---@return ntisim.Expression ...
function scheme.symbols(count)
  return expression.symbols(check.whole(count, "the number of symbols", 1, MAX_SYMBOLS))
end

--- The terms of each entry, and the highest symbol among them.
local function read_tram(rows)
  local terms, symbols, family = {}, 0, nil
  for antenna, row in ipairs(rows) do
    terms[antenna] = {}
    for unit, entry in ipairs(row) do
      family = expression.join_family(family, entry)
      terms[antenna][unit] = expression.terms(entry, ("row %d, column %d of the TRAM"):format(antenna, unit))
      for k in next, terms[antenna][unit] do symbols = math.max(symbols, math.abs(k)) end
    end
  end
  return terms, symbols
end

--- Those of the plain symbols for a `sign` of 1, of the conjugated ones for -1, laid out as a generator is.
local function coefficients(terms, symbols, sign)
  local rows = {}
  for antenna, row in ipairs(terms) do
    rows[antenna] = {}
    for unit, entry in ipairs(row) do
      for k = 1, symbols do rows[antenna][(unit - 1) * symbols + k] = entry[sign * k] or 0 end
    end
  end
  return matrix.flatten(rows, "the TRAM's generator")
end

--- Packs a transmit matrix, whose rows are antennas and whose columns are transmission units.
---@param rows (ntisim.Expression|0)[][]
---@param options? ntisim.SchemeOptions
---@return ntisim.Scheme
function scheme.tram(rows, options)
  options = check.options(options == nil and {} or options, "the options of ntisim.tram",
    { "name", "power", "placement", "codewords" })
  local antennas, length = matrix.shape(rows, "the TRAM")
  local terms, symbols = read_tram(rows)
  check.outcome(native.check_shape(antennas, length, symbols))
  return scheme.wrap(check.outcome(native.from_tram(coefficients(terms, symbols, 1), coefficients(terms, symbols, -1),
    length, native_options(options, length, symbols))))
end

---@param options ntisim.NtiOptions
---@return ntisim.Scheme
function scheme.nti(options)
  check.options(options, "the argument of ntisim.nti",
    { "generator", "conjugated", "length", "name", "power", "placement", "codewords", "renamed" })
  local generator = matrix.flatten(options.generator, "the generator")
  local length = options.length == nil and 1 or check.whole(options.length, "length", 1, generator.cols)
  if generator.cols % length ~= 0 then
    check.fail("the generator's %d columns are not a multiple of the length, %d", generator.cols, length)
  end
  return scheme.wrap(check.outcome(native.from_generator(generator, mask_of(options.conjugated, "conjugated", length),
    length, native_options(options, length, generator.cols // length))))
end

--- A built-in scheme.
---@param name string
---@return ntisim.Scheme
function scheme.named(name)
  return scheme.wrap(check.outcome(native.from_name(check.name(name, "a scheme's name"))))
end

--- The schemes of a transmission mode, by rising rank, or those of another standard's codebook, such as "txaa".
---@param mode string
---@param antennas integer
---@return ntisim.Scheme[]
function scheme.codebook(mode, antennas)
  return scheme.wrap_all(check.outcome(native.codebook(check.name(mode, "the mode"),
    check.whole(antennas, "the number of antennas", 1, MAX_ANTENNAS))))
end

return scheme
