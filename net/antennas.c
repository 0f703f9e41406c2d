#include "net/antennas.h"

#include "net/files/measured_pattern.h"
#include "net/keys/channel.h"

static double measured_shape_db(const void *data, double clockwise_deg, double down_deg)
{
    const MeasuredPattern *measured = data;
    return measured_pattern_gain_dbi(measured, clockwise_deg, down_deg + measured->tilt_deg) - measured->gain_dbi;
}

Pattern config_pattern(const Params *params)
{
    g_autoptr(Value) value = params_get(params, "enb.pattern");
    const MeasuredPattern *measured = value->type == VALUE_PATTERN ? value->object : NULL;
    if (!measured)
        return pattern_of_kind(params_choice(params, "enb.pattern"));
    return (Pattern){PATTERN_MEASURED, measured->gain_dbi, measured->tilt_deg, {measured_shape_db, measured}};
}

Array config_array(const Params *params, NodeKind kind)
{
    Pattern pattern = kind == NODE_ENB ? config_pattern(params) : pattern_of_kind(PATTERN_OMNI);
    pattern.gain_dbi = kind == NODE_ENB ? params_number(params, "enb.gain_dbi") : pattern.gain_dbi;
    pattern.tilt_deg = params_number(params, NODE_KEY(kind, "tilt_deg"));
    Array array = {
        .panel.rows = params_int(params, NODE_KEY(kind, "rows")),
        .polarisation = params_choice(params, NODE_KEY(kind, "polarisation")),
        .spacing = params_number(params, NODE_KEY(kind, "spacing_wavelengths")),
        .row_spacing = params_number(params, NODE_KEY(kind, "row_spacing_wavelengths")),
        .elements = pattern_is_element(pattern.kind) ? params_int(params, NODE_KEY(kind, "elements")) : 1,
        .element_spacing = params_number(params, NODE_KEY(kind, "element_spacing_wavelengths")),
        .pattern = pattern,
        .azimuth_deg = number_or_nan(params, NODE_KEY(kind, "azimuth_deg")),
        .mechanical_tilt_deg = params_number(params, NODE_KEY(kind, "mechanical_tilt_deg")),
    };
    return array_with_ports(&array, params_int(params, NODE_KEY(kind, "antennas")));
}
