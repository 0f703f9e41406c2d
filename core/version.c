#include "core/version.h"

const char NTISIM_VERSION[] = PACKAGE_VERSION;
