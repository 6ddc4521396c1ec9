test_env = environment({
  'CK_DEFAULT_TIMEOUT': '120',
  'G_DEBUG': 'fatal-criticals',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'PURSUIT_SOURCE_DIR': meson.project_source_root(),
  'XDG_DATA_HOME': meson.current_build_dir() / 'user-data',
})
test_env.set('GST_PLUGIN_PATH_1_0', plugin_path)

subdir('check')
subdir('examples')
subdir('benchmarks')
subdir('project')
subdir('sanitizers')
if get_option('fuzzers')
  subdir('fuzz')
endif
