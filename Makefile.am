# Each folder lists its own files and tests in a local.am.

AM_CPPFLAGS = -I$(srcdir) -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 $(LIBRARY_CPPFLAGS)
AM_CFLAGS = -std=c17 -fno-math-errno $(WARNING_CFLAGS)
ARFLAGS = cr
LDADD = libntisim.a $(kernel_libraries) libntisim.a $(LUA_LIBS) $(SQLITE_LIBS) $(BLAS_LIBS) $(FFTW_LIBS) $(ZLIB_LIBS) $(GLIB_LIBS)

bin_PROGRAMS =
noinst_PROGRAMS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = README.md quickstart docs debian $(srcdir)/bench/*.sh bench/ns3 tests/smoke.lua
EXTRA_DIST += .ci .clang-format .clang-tidy .luacheckrc

# Autoconf stops tidying up when it cannot remove `core`, which it takes for a core dump.
DISTCLEANFILES = confdefs.h conftest*

noinst_LIBRARIES = libntisim.a $(kernel_libraries)
libntisim_a_SOURCES =

# Vector kernels are compiled once for each instruction set, and chosen at run time (core/isa.h).
kernel_sources =
kernel_libraries = libbaseline.a libavx2.a libavx512.a
kernel_cflags = $(AM_CFLAGS) -ffp-contract=fast $(UNROLL_CFLAGS)
libbaseline_a_SOURCES = $(kernel_sources)
libbaseline_a_CFLAGS = $(kernel_cflags)
libavx2_a_SOURCES = $(kernel_sources)
libavx2_a_CFLAGS = $(kernel_cflags) $(AVX2_CFLAGS) -DKERNEL_SUFFIX=avx2
libavx512_a_SOURCES = $(kernel_sources)
libavx512_a_CFLAGS = $(kernel_cflags) $(AVX512_CFLAGS) -DKERNEL_SUFFIX=avx512

# Tests print TAP. A C test is one file, named as its program; a Lua test is a script that ntisim runs.
check_PROGRAMS =
lua_tests =
TESTS = $(check_PROGRAMS) $(lua_tests)
EXTRA_DIST += $(lua_tests)
TEST_EXTENSIONS = .lua
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
LUA_LOG_DRIVER = $(LOG_DRIVER)
LUA_LOG_COMPILER = ./ntisim run
AM_TESTS_ENVIRONMENT = export G_TEST_SRCDIR='$(abs_srcdir)' G_TEST_BUILDDIR='$(abs_builddir)' OPENBLAS_NUM_THREADS=1;

# The manual and the scenarios are there to be read; the program itself needs no file. Wildcards take in each new one.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(docdir)/docs/figures' '$(DESTDIR)$(pkgdatadir)/scenarios'
	$(INSTALL_DATA) $(srcdir)/README.md '$(DESTDIR)$(docdir)'
	$(INSTALL_DATA) $(srcdir)/docs/*.md '$(DESTDIR)$(docdir)/docs'
	$(INSTALL_DATA) $(srcdir)/docs/figures/*.svg '$(DESTDIR)$(docdir)/docs/figures'
	$(INSTALL_DATA) $(srcdir)/scenarios/*.lua '$(DESTDIR)$(pkgdatadir)/scenarios'

uninstall-local:
	rm -rf '$(DESTDIR)$(docdir)/README.md' '$(DESTDIR)$(docdir)/docs' '$(DESTDIR)$(pkgdatadir)/scenarios'

include core/local.am
include phy/local.am
include phy/coding/local.am
include phy/modem/local.am
include phy/mimo/local.am
include phy/channel/local.am
include phy/abstract/local.am
include phy/bittrue/local.am
include phy/ml/local.am
include phy/control/local.am
include phy/waveform/local.am
include mac/local.am
include net/local.am
include net/files/local.am
include db/local.am
include lua/local.am
include cli/local.am
include scenarios/local.am
include bench/local.am
include tests/local.am
