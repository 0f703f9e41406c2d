/* Whether a UE hears its assignment on the PDCCH, for both PHYs.
 *
 * The assignment takes some CCEs, whose elements are interleaved across the whole band, in transmit diversity on the
 * cell's pilot ports. Every transmitter that schedules anybody fills the control region of each of its points likewise.
 * Pilots are not sent here: where the UE estimates the channel, both kinds take the Wiener filter's mean loss. */
#pragma once

#include "phy/control/dci.h"
#include "phy/phy.h"

#define CONTROL_TARGET_LOSS 0.01

typedef struct Control Control;

Control *control_new(const PhySetup *setup, PhyKind kind);
void control_free(Control *control);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Control, control_free)

/* In the control region of a cell with so many antennas. One symbol at 1.4 MHz has none. */
int control_cces(const Grid *grid, int antennas);

/* The fewest CCEs, 1, 2, 4 or 8, that lose at most CONTROL_TARGET_LOSS of assignments at this steady SINR behind the
 * UE's receiver; failing that, the most that the region holds, which may be 0. `payload_bits` leaves out the CRC, and
 * is at most DCI_MAX_BITS. */
int control_level(const Control *control, int antennas, int payload_bits, double sinr_db);

/* `level` is at most the cell's CCEs. The CCEs' place and all other luck are keyed by the user and the subframe, so no
 * call changes the outcome of another. */
gboolean control_heard(Control *control, const Scene *scene, const Ether *ether, int user, int payload_bits, int level);
