# The peers are linked into these two programs alone, which are never installed.
add_languages('cpp', native: false)
cxx = meson.get_compiler('cpp')
opencv_include = include_directories('/usr/include/opencv4', is_system: true)
opencv_libraries = [cxx.find_library('opencv_core'), cxx.find_library('opencv_imgproc')]

executable('pixels', 'pixels.c', 'opencv.cpp',
  c_args: '-fno-tree-vectorize',
  include_directories: opencv_include,
  dependencies: [core_dep, gst_dep, opencv_libraries],
)

visp_dep = dependency('visp', include_type: 'system').partial_dependency(compile_args: true)
visp_libraries = []
foreach module : ['core', 'io', 'klt', 'mbt', 'me']
  visp_libraries += cxx.find_library('visp_' + module)
endforeach
executable('visp', 'visp.cpp', cpp_args: visp_args, dependencies: [visp_dep, visp_libraries, opencv_libraries])
