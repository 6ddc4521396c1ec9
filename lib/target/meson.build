core_sources += files(
  'placing.c',
  'pointer.c',
  'roster.c',
  'selector.c',
  'settings.c',
  'subject.c',
  'timeline.c',
)
