watch_target = executable('watch-target', 'watch-target.c', dependencies: pursuit_dep)

example_programs = []
foreach name : ['chase', 'reach']
  example_programs += executable(name, name + '.c', dependencies: [pursuit_dep, math_dep])
endforeach

test('pipelines-examples', executable('check-examples', '../check/pipelines/examples.c',
    c_args: '-DEXAMPLES_DIR="@0@"'.format(meson.current_build_dir()),
    dependencies: check_dep,
  ),
  suite: 'pipelines',
  env: test_env,
  depends: plugins + example_programs,
  timeout: 900,
)
