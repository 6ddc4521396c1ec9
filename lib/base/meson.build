core_sources += files(
  'error.c',
  'linalg.c',
  'numbers.c',
  'scanner.c',
  'text.c',
)
