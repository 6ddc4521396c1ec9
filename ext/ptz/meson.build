ptz_include = include_directories('.')
subdir('device')
ptz_deps = [shell_dep, ptz_device_dep]

plugins += library('gstptz',
  'plugin.c',
  include_directories: ptz_include,
  dependencies: ptz_deps,
  install: true,
  install_dir: plugins_dir,
)
