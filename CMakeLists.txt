cmake_minimum_required(VERSION 3.21)
project(fluxrope VERSION 0.1.0 LANGUAGES C)

include(cmake/Options.cmake)
if(FLUXROPE_NATIVE)
  include(cmake/Native.cmake)
endif()
include(cmake/Kernels.cmake)

set(base_of_plugins base/error.c base/files.c base/pool.c base/text.c)

add_subdirectory(solver)
add_subdirectory(bench)
add_subdirectory(gpu)
add_subdirectory(insitu)
add_subdirectory(viewer)

add_custom_target(programs)
foreach(target fluxrope fluxrope-view paraview-adaptor catalyst2-adaptor petsc-bridge)
  if(TARGET ${target})
    add_dependencies(programs ${target})
  endif()
endforeach()

# The programs find their data from where they are, so the build tree has the layout of an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/fluxrope)
foreach(folder cases pipelines)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/fluxrope/${folder} SYMBOLIC)
  install(DIRECTORY ${folder} DESTINATION share/fluxrope PATTERN __pycache__ EXCLUDE)
endforeach()

include(cmake/Package.cmake)

enable_testing()
add_subdirectory(tests)

# What scripts/bundle packs.
add_custom_target(bundled-programs)
add_dependencies(bundled-programs fluxrope)
if(TARGET test_cuda_device)
  add_dependencies(bundled-programs test_cuda_device)
endif()
