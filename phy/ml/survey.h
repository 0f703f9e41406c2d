/* Measures the information in the real detector's LLRs on Rayleigh channels, to make and to check the model by. */
#pragma once

#include "phy/abstract/information.h"
#include "phy/ml/ml_detector.h"

enum { SURVEY_SYMBOLS = 4, SURVEY_STEP_DB = 4, SURVEY_TOP_DB = 60 };

typedef struct {
    const char *schemes; /* each channel draws one of the built-in schemes whose name starts so */
    int receivers;
    gboolean varies; /* each unit has a channel of its own */
    int correlation; /* a place in CORRELATION_NAMES */
    int qm[2];       /* of the first half of the symbols, and of the rest */
} SurveySetting;

/* A channel at each point of the planes, and one detection on it. */
typedef struct {
    Plane mmse_sinr[SURVEY_SYMBOLS], alone_sinr[SURVEY_SYMBOLS], per_bit[SURVEY_SYMBOLS];
} SurveyBatch;

typedef struct {
    double snr_db;
    int symbols, qm[SURVEY_SYMBOLS], batch_count;
    SurveyBatch *batches;
} SurveyPoint;

/* A GArray of SurveyPoint, SURVEY_STEP_DB apart, from where every symbol carries less than `least` a bit to where
 * every one carries more than `most`, or to SURVEY_TOP_DB. */
GArray *survey_run(Isa isa, const Information *information, const SurveySetting *setting, int batches, uint32_t seed,
                   double least, double most);

/* The SNR at which the model's mean for modulation `qm` reaches `level`, less that at which the measured mean does.
 * Not a number if the measured mean does not pass the level. */
double survey_error_db(Isa isa, const Information *information, const GArray *points, int qm, double level);

/* How fast the measured mean of modulation `qm` rises with the SNR at that point, in bits a decibel. */
double survey_slope(const GArray *points, int index, int qm);
