#include "net/antennas.h"

#include "net/keys/channel.h"

Array config_array(const Params *params, NodeKind kind)
{
#define KEY(name) (kind == NODE_ENB ? "enb." name : "ue." name)
    Pattern pattern = kind == NODE_ENB
                          ? (Pattern){params_choice(params, "enb.pattern"), params_number(params, "enb.gain_dbi"), 0}
                          : pattern_of_kind(PATTERN_OMNI);
    pattern.tilt_deg = params_number(params, KEY("tilt_deg"));
    Array array = {
        .panel.rows = params_int(params, KEY("rows")),
        .polarisation = params_choice(params, KEY("polarisation")),
        .spacing = params_number(params, KEY("spacing_wavelengths")),
        .row_spacing = params_number(params, KEY("row_spacing_wavelengths")),
        .elements = pattern_is_element(pattern.kind) ? params_int(params, KEY("elements")) : 1,
        .element_spacing = params_number(params, KEY("element_spacing_wavelengths")),
        .pattern = pattern,
        .azimuth_deg = number_or_nan(params, KEY("azimuth_deg")),
        .mechanical_tilt_deg = params_number(params, KEY("mechanical_tilt_deg")),
    };
    return array_with_ports(&array, params_int(params, KEY("antennas")));
#undef KEY
}
