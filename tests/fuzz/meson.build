# Configure with:
#   CC=clang meson setup build-fuzz -Dfuzzers=true -Db_sanitize=address,undefined \
#     -Db_lundef=false -Dc_args=-fsanitize=fuzzer-no-link
# NAME.c becomes fuzz-NAME, and its seeds are in seeds/NAME.

# Each name, with what it needs besides the core.
fuzzers = {
  'profile': [],
  'path': [],
}

foreach name, needs : fuzzers
  executable('fuzz-' + name, name + '.c',
    dependencies: [core_dep, needs],
    link_args: '-fsanitize=fuzzer',
  )
endforeach
