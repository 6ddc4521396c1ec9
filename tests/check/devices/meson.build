device_checks = ['addresses', 'codecs', 'links', 'quirks', 'schedule']
if have_onvif
  device_checks += ['https', 'onvif', 'soap']
endif
if have_v4l2
  device_checks += 'v4l2'
endif

foreach check : device_checks
  name = 'devices-' + check
  test(name, executable(name, check + '.c', dependencies: emulator_dep),
    suite: 'devices',
    env: test_env,
    timeout: 900,
  )
endforeach

# These follow the wall clock through a whole control loop, so they get the machine to themselves.
test('devices-pipelines',
  executable('devices-pipelines', 'pipelines.c', dependencies: emulator_dep, export_dynamic: true),
  suite: 'live',
  env: test_env,
  depends: plugins,
  is_parallel: false,
  timeout: 900,
)
