core_sources += files(
  'headtrack.c',
)
