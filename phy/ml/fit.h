/* Fits the ML model's share to what a survey has measured, by least squares. */
#pragma once

#include "phy/ml/share.h"
#include "phy/ml/survey.h"

/* `surveys` holds results of survey_run, all for one number of symbols. */
Share fit_share(const Information *information, const GPtrArray *surveys);

/* The plain twin of the vector kernel, for one symbol of one channel. */
double fit_sinr(const Share *share, const SurveyPoint *point, int channel, int symbol);
