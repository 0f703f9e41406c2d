/* The median loss between two isotropic antennas. */
#pragma once

#include <glib.h>

#define PATH_LOSS_NAMES "3gpp-macro 3gpp-pico free-space hata cost231"
typedef enum { LOSS_FIXED = -1, LOSS_MACRO, LOSS_PICO, LOSS_FREE_SPACE, LOSS_HATA, LOSS_COST231 } PathLossKind;

#define ENVIRONMENT_NAMES "large-city small-city suburban open"
typedef enum { LARGE_CITY, SMALL_CITY, SUBURBAN, OPEN_LAND } Environment;

typedef struct {
    PathLossKind kind;
    Environment environment;
    double frequency_ghz, fixed_db;
} PathLoss;

typedef struct {
    double ground_m, enb_height_m, ue_height_m;
} Span;

/* A formula is continued beyond its range, down to 1 m, and never gives a gain. */
double path_loss_db(const PathLoss *model, Span span);

/* NULL within the range that the model was fitted to; otherwise a new sentence that says what lies outside it. */
char *path_loss_misuse(const PathLoss *model, Span span);
