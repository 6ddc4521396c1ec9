device_checks = ['addresses', 'codecs', 'links', 'quirks', 'schedule']
if have_onvif
  device_checks += ['onvif', 'soap']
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
