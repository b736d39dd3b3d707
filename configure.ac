AC_PREREQ([2.69])
AC_INIT([alpsp], [1.4.0])
AC_CONFIG_SRCDIR([src/tools/alpsp-tabulate.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_LN_S
AM_PROG_AR
LT_INIT([disable-static])
AM_CONDITIONAL([SHARED], [test "x$enable_shared" = xyes])
AC_CHECK_TOOL([OBJCOPY], [objcopy], [:])

AC_CHECK_TYPE([unsigned __int128], [],
  [AC_MSG_ERROR([alpsp needs a 64-bit target, and GCC or Clang])])

# ALPSP_NEED(header, library, function, Debian package)
AC_DEFUN([ALPSP_NEED], [
  AC_CHECK_HEADER([$1], [], [AC_MSG_ERROR([$1 is missing; on Debian, install $4])])
  AC_SEARCH_LIBS([$3], [$2], [],
    [AC_MSG_ERROR([lib$2 is missing or too old; on Debian, install $4])])
])
ALPSP_NEED([math.h], [m], [sqrt], [libc6-dev])
ALPSP_NEED([pthread.h], [pthread], [pthread_create], [libc6-dev])
ALPSP_NEED([gmp.h], [gmp], [__gmpz_limbs_write], [libgmp-dev])
ALPSP_NEED([primesieve.h], [primesieve], [primesieve_init], [libprimesieve-dev])
AC_CHECK_FUNC([primesieve_jump_to], [],
  [AC_MSG_ERROR([primesieve is too old; alpsp needs version 11 or later])])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <gmp.h>
    _Static_assert(__GNU_MP_RELEASE >= 60200, "");]])], [],
  [AC_MSG_ERROR([GMP is too old; alpsp needs version 6.2 or later, for its Baillie-PSW test])])
AC_CHECK_FUNCS([flock open_memstream scandir], [],
  [AC_MSG_ERROR([alpsp needs flock, and the functions of POSIX 2008])])

AC_MSG_CHECKING([whether floating-point arithmetic is done as written])
AC_RUN_IFELSE([AC_LANG_PROGRAM([[volatile double given = 0.25, five = 5, huge = 1e308;]], [[
    double a = given;
    return (a + 0x1.8p52) - 0x1.8p52 != 0 || five / 3 != 5.0 / 3 || !__builtin_isinf(huge * five);]])],
  [AC_MSG_RESULT([yes])],
  [AC_MSG_ERROR([no; leave -ffast-math, -funsafe-math-optimizations and the like out of CFLAGS])],
  [AC_MSG_RESULT([assumed, in a cross build])])

# Only the tools need libpopt and iconv.
library_libs=$LIBS
ALPSP_NEED([popt.h], [popt], [poptGetContext], [libpopt-dev])
ALPSP_NEED([iconv.h], [iconv], [iconv_open], [libc6-dev])
AC_SUBST([TOOL_LIBS], [$LIBS])
LIBS=$library_libs

# The Python package goes where Python looks for one under the prefix, if it looks there at all.
AC_ARG_VAR([PYTHON], [the Python for which the package is installed])
AC_PATH_PROG([PYTHON], [python3])
AC_ARG_WITH([pythondir], [AS_HELP_STRING([--with-pythondir=DIR], [where the Python package goes])],
  [pythondir=$withval], [
  python_prefix=$prefix
  test "x$prefix" != xNONE || python_prefix=$ac_default_prefix
  python_folder=`"$PYTHON" -c '
import os, site, sys, sysconfig
prefix = sys.argv[[1]].rstrip("/") + "/"
known = [[p for p in site.getsitepackages() if p.startswith(prefix + "lib")]]
usual = sysconfig.get_path("purelib", "posix_prefix", {"base": prefix})
print(os.path.relpath((known + [[usual]])[[0]], prefix))
' "$python_prefix"` || {
    python_folder=lib/python3/dist-packages
    AC_MSG_WARN([no Python runs, so its package goes to $python_folder; see --with-pythondir])
  }
  pythondir='${prefix}'/$python_folder])
AC_SUBST([pythondir])

AC_CHECK_PROG([BATS], [bats], [bats])
AS_IF([test -z "$BATS"],
  [AC_MSG_WARN([bats is missing, so 'make check' will not run; on Debian, install bats])])

AC_CONFIG_FILES([Makefile alpsp.pc])
AC_OUTPUT
