/* The cells that a layout places, and the area that they serve. */
#pragma once

#include "net/nodes.h"

/* At any one time. Each UE keeps a little for each cell. */
enum { MAX_CELLS = 20000, MAX_UES = 200000 };
#define MAX_PAIRS_OF_NODES 2e8

gboolean deployment_check_size(double cells, double ues, GError **error);

/* Adds the layout's cells, and then its hotspots. */
gboolean deployment_place(Network *network, GError **error);

/* Uniform over the area. Without a regular shape, that is all within reach of a site, and there must be one. */
Point deployment_drop(const Network *network, Random *random);

/* The same, or in a hotspot. */
Point deployment_drop_ue(const Network *network, Random *random);

/* How far the area reaches beyond the sites. */
double deployment_reach_m(const Network *network);

/* From 0, for a cell that has been given none. */
int deployment_reuse_group(const Enb *enb);
