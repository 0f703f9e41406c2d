AC_PREREQ([2.69])
AC_INIT([ntisim], [0.3.0])
AC_CONFIG_SRCDIR([core/events.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
AC_PROG_RANLIB
AC_CANONICAL_HOST

dnl Every missing library is named in one message.
PKG_PROG_PKG_CONFIG
missing=
PKG_CHECK_MODULES([GLIB], [glib-2.0 >= 2.68 gio-2.0], [], [missing="$missing, GLib 2.68"])
PKG_CHECK_MODULES([SQLITE], [sqlite3 >= 3.31], [], [missing="$missing, SQLite 3.31"])
PKG_CHECK_MODULES([BLAS], [openblas lapacke], [], [missing="$missing, OpenBLAS with LAPACKE"])
PKG_CHECK_MODULES([FFTW], [fftw3f], [], [missing="$missing, FFTW 3 in single precision"])
FFTW_LIBS="-lfftw3f_threads $FFTW_LIBS" # for its lock on planning
PKG_CHECK_MODULES([LUA], [lua5.4], [],
  [PKG_CHECK_MODULES([LUA], [lua >= 5.4 lua < 5.5], [], [missing="$missing, Lua 5.4"])])
PKG_CHECK_MODULES([ZLIB], [zlib], [], [missing="$missing, zlib"])
AC_SEARCH_LIBS([csv_init], [csv], [], [missing="$missing, libcsv"])
AC_CHECK_HEADER([Random123/philox.h], [], [missing="$missing, Random123"])
AS_IF([test -n "$missing"], [AC_MSG_ERROR([missing libraries:${missing@%:@,}])])
AC_SEARCH_LIBS([cos], [m])

AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [leave out Open MPI, which is used if it is found])],
  [], [with_mpi=check])
AS_IF([test "x$with_mpi" != xno],
  [PKG_CHECK_MODULES([MPI], [ompi-c], [AC_DEFINE([HAVE_MPI], [1], [Runs can be spread over MPI ranks.])],
    [AS_IF([test "x$with_mpi" = xyes], [AC_MSG_ERROR([--with-mpi needs Open MPI, whose ompi-c.pc was not found])])])])

dnl Libraries' headers are system headers, so that warnings and linters speak of our code alone.
AC_SUBST([LIBRARY_CPPFLAGS],
  [$(echo " $GLIB_CFLAGS $SQLITE_CFLAGS $BLAS_CFLAGS $FFTW_CFLAGS $LUA_CFLAGS $MPI_CFLAGS" | sed 's| -I/usr/include | |g; s| -I| -isystem |g')])

AS_CASE([$host_cpu], [x86_64], [
  AVX2_CFLAGS="-mavx2 -mfma"
  AVX512_CFLAGS="-mavx512f -mavx512bw -mavx512dq -mavx512vl -mfma"])
AC_SUBST([AVX2_CFLAGS])
AC_SUBST([AVX512_CFLAGS])

dnl The kernels' loops over antennas must be unrolled, which GCC does not do at -O2 unless told to.
users_cflags=$CFLAGS
CFLAGS="$CFLAGS -Werror -fpeel-loops"
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([])], [UNROLL_CFLAGS=-fpeel-loops])
CFLAGS=$users_cflags
AC_SUBST([UNROLL_CFLAGS])

AC_ARG_ENABLE([strict], [AS_HELP_STRING([--enable-strict], [turn on strict warnings, as errors])])
WARNING_CFLAGS="-Wall"
AS_IF([test "x$enable_strict" = xyes], [
  WARNING_CFLAGS="-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wundef -Wvla"
  WARNING_CFLAGS="$WARNING_CFLAGS -Wwrite-strings -Wpointer-arith -Wfloat-conversion -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
