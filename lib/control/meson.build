core_sources += files(
  'builtinprofiles.c',
  'headmodel.c',
  'profile.c',
  'profilefile.c',
  'profiletext.c',
)
