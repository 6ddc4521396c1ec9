python = find_program('/usr/bin/python3', 'python3', required: false)

if python.found() and get_option('b_sanitize') == 'none'
  project_env = test_env
  project_env.set('PURSUIT_BUILD_DIR', meson.project_build_root())
  project_env.prepend('GI_TYPELIB_PATH', meson.project_build_root() / 'lib/gst/pursuit')
  project_env.prepend('LD_LIBRARY_PATH', meson.project_build_root() / 'lib/gst/pursuit')

  foreach name : ['docs', 'embedding', 'layers']
    test('project-' + name, python,
      args: files('test_' + name + '.py'),
      suite: 'project',
      env: project_env,
      depends: [plugins, introspection, watch_target],
      timeout: 900,
    )
  endforeach
endif
