#pragma once

#define MAX_EARFCN 262143

/* The centre of an LTE downlink channel, by TS 36.101 5.7.3. NAN for a number outside the bands that we know. */
double earfcn_downlink_mhz(int earfcn);
