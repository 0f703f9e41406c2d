/* The median loss between two isotropic antennas. */
#pragma once

#include "phy/channel/deployment.h"

#define PATH_LOSS_NAMES                                                                                \
    "3gpp-macro 3gpp-pico free-space hata cost231 scm-suburban-macro scm-urban-macro scm-urban-micro " \
    "38.901-uma 38.901-umi 38.901-rma 38.901-inh"
typedef enum {
    LOSS_FIXED = -1,
    LOSS_MACRO,
    LOSS_PICO,
    LOSS_FREE_SPACE,
    LOSS_HATA,
    LOSS_COST231,
    LOSS_SCM_SUBURBAN,
    LOSS_SCM_URBAN,
    LOSS_SCM_MICRO,
    LOSS_UMA,
    LOSS_UMI,
    LOSS_RMA,
    LOSS_INH
} PathLossKind;

/* The one whose shadowing, buildings and line of sight come with the path loss, or none. */
Deployment path_loss_deployment(PathLossKind kind);

#define ENVIRONMENT_NAMES "large-city small-city suburban open"
typedef enum { LARGE_CITY, SMALL_CITY, SUBURBAN, OPEN_LAND } Environment;

typedef struct {
    PathLossKind kind;
    Environment environment;
    double frequency_ghz, fixed_db;
    double building_height_m, street_width_m; /* of RMa */
} PathLoss;

/* A formula is continued beyond its range, down to 1 m, and never gives a gain. */
double path_loss_db(const PathLoss *model, Span span);

double path_loss_rural_breakpoint_m(double frequency_ghz, Span span);

/* NULL within the range that the model was fitted to; otherwise a new sentence that says what lies outside it. */
char *path_loss_misuse(const PathLoss *model, Span span);
