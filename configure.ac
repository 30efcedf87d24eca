AC_INIT([Cellweave], [0.1.0], [], [cellweave])
AC_CONFIG_SRCDIR([common/error.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
AC_PROG_RANLIB
AC_SUBST([ARFLAGS], [cr])
AC_PATH_PROG([PYTHON], [python3], [false])
AC_PATH_PROG([PROTOC_C], [protoc-c])
AS_IF([test -z "$PROTOC_C"], [AC_MSG_ERROR([protoc-c is missing: install protobuf-c-compiler])])

PKG_CHECK_MODULES([DEPS], [libzmq >= 4.3 libczmq >= 4.2 libprotobuf-c yaml-0.1 jansson >= 2.13])
PKG_CHECK_MODULES([WORKBENCH], [expat gsl libarchive libelf libsodium]) # not for the agent
PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [AC_MSG_WARN([make check needs cmocka])])
AC_SEARCH_LIBS([pow], [m])
AC_SEARCH_LIBS([csv_parse], [csv], [], [AC_MSG_ERROR([libcsv is missing: install libcsv-dev])])

# lp_solve ships no pkg-config file. Debian keeps the shared library off the linker's path, and the
# static one would more than double the agent.
AC_ARG_WITH([lp-solve-dir],
  [AS_HELP_STRING([--with-lp-solve-dir=DIR],
    [where liblpsolve55.so is, or "no" for the linker's own path @<:@/usr/lib/lp_solve@:>@])],
  [], [with_lp_solve_dir=/usr/lib/lp_solve])
shared_lp_solve=$PKG_CONFIG_SYSROOT_DIR$with_lp_solve_dir
AS_IF([test "$with_lp_solve_dir" != no && test -f "$shared_lp_solve/liblpsolve55.so"],
  [LPSOLVE_LIBS="-L$shared_lp_solve -Wl,-rpath,$with_lp_solve_dir -llpsolve55"],
  [LPSOLVE_LIBS="-llpsolve55 -lcolamd -ldl"])
AC_SUBST([LPSOLVE_LIBS])
AC_CHECK_LIB([lpsolve55], [make_lp], [:],
  [AC_MSG_ERROR([lp_solve is missing: install liblpsolve55-dev and libsuitesparse-dev])],
  [$LPSOLVE_LIBS])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [CHECK_CFLAGS="-Werror"])
AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
  [CHECK_CFLAGS="$CHECK_CFLAGS -fsanitize=address,undefined,float-cast-overflow"
   CHECK_CFLAGS="$CHECK_CFLAGS -fno-sanitize-recover=all -fno-omit-frame-pointer"])
AC_ARG_ENABLE([fuzzer], [AS_HELP_STRING([--enable-fuzzer], [build for libFuzzer; needs clang])])
AS_IF([test "$enable_fuzzer" = yes],
  [CHECK_CFLAGS="$CHECK_CFLAGS -fsanitize=fuzzer-no-link"
   CHECK_CFLAGS="$CHECK_CFLAGS -fsanitize-coverage-ignorelist=$srcdir/tests/fuzz/unguided.txt"])
AM_CONDITIONAL([FUZZER], [test "$enable_fuzzer" = yes])
AC_SUBST([CHECK_CFLAGS])

# Manual pages come from running the programs.
AM_CONDITIONAL([NATIVE], [test "$cross_compiling" != yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
