plugins += shared_module('gstpursuit',
  'gstposeaggregate.c',
  'gstpursuitfilter.c',
  'plugin.c',
  'recycler.c',
  dependencies: shell_dep,
  install: true,
  install_dir: plugins_dir,
)
