--- Error rates of one bit, as functions of its SNR, for the tests of links without a code.
local forms = {}

--- The mean of f over (0, 1), by the midpoint rule.
function forms.mean(steps, f)
  local sum = 0
  for i = 1, steps do sum = sum + f((i - 0.5) / steps) end
  return sum / steps
end

--- The mean of Q(sqrt(2 g)) by Craig's formula, from the moment generating function of g.
function forms.mean_error(mgf)
  return forms.mean(200, function(x) return mgf(-1 / math.sin(x * math.pi / 2) ^ 2) end) / 2
end

function forms.steady(snr)
  return forms.mean_error(function(s) return math.exp(s * snr) end)
end

--- Maximum-ratio combining of Ricean branches, each with this mean SNR per bit.
function forms.combined(branches, snr, k)
  k = k or 0
  return forms.mean_error(function(s)
    return ((1 + k) / (1 + k - s * snr) * math.exp(k * s * snr / (1 + k - s * snr))) ^ branches
  end)
end

--- The mean of f(x) where x is the power of two Rayleigh branches together.
function forms.over_two_branches(f)
  return forms.mean(400, function(u)
    local x = 25 * u * u
    return f(x) * x * math.exp(-x) * 50 * u
  end)
end

return forms
