/* Warnings where a run is allowed, but a model is used beyond what it is good for. */
#pragma once

#include "net/nodes.h"

void caveats_of_network(Network *network);

void caveats_of_cell(const Enb *enb);

/* Of a UE that has a cell, this far away. */
void caveats_of_ue(const Ue *ue, Span span);
