executable('stages', 'stages.c', dependencies: gst_dep)

if get_option('peers').enabled()
  subdir('peers')
endif
