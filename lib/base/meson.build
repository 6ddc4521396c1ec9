core_sources += files(
  'error.c',
  'linalg.c',
  'numbers.c',
  'text.c',
)
