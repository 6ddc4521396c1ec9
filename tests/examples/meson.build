watch_target = executable('watch-target', 'watch-target.c', dependencies: pursuit_dep)
