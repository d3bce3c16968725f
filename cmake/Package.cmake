# The Debian package that `cpack` makes.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Bellman contributors")
set(CPACK_PACKAGE_DESCRIPTION "The command bellman, its Lua module, and the C library with its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)

# Listed by hand: dpkg-shlibdeps would make MPI, which is optional, a dependency.
execute_process(COMMAND getconf GNU_LIBC_VERSION OUTPUT_VARIABLE libc ERROR_QUIET)
string(REGEX REPLACE "^glibc ([0-9.]+).*" "libc6 (>= \\1)" libc "${libc}")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${libc}, libyaml-0-2, lua5.4, lua-argparse, lua-dkjson, lua-lpeg")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc | c-compiler, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "graphviz, openmpi-bin")

include(CPack)
