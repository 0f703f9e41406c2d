#pragma once

/* Runs of another version are another revision. One file holds it, which is built again when it changes. */
extern const char NTISIM_VERSION[];
