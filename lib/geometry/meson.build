core_sources += files(
  'aggregate.c',
  'bearing.c',
  'camera.c',
  'features.c',
  'pose.c',
  'viewport.c',
)
