# Build options, and the flags that all targets share.
option(FLUXROPE_WERROR "Treat warnings as errors" OFF)
option(FLUXROPE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
foreach(part CUDA PETSC PARAVIEW VIEWER TESTS)
  set(FLUXROPE_${part} AUTO CACHE STRING "Build this part: ON, OFF, or AUTO for when its dependencies are found")
endforeach()

# Says why a part is left out, or stops if the part was asked for.
function(fluxrope_missing part packages)
  if(NOT FLUXROPE_${part} STREQUAL "AUTO")
    message(FATAL_ERROR "FLUXROPE_${part} needs ${packages}")
  endif()
  message(STATUS "Building without ${part}, which needs ${packages}")
endfunction()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/fluxrope)

include_directories(${PROJECT_SOURCE_DIR}/solver)
add_compile_definitions(_GNU_SOURCE FR_VERSION="${PROJECT_VERSION}")
add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wshadow;-Wno-missing-field-initializers>"
                    "$<$<COMPILE_LANGUAGE:C>:-Wpedantic;-Wmissing-prototypes;-Wvla>")
if(FLUXROPE_WERROR)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Werror>")
endif()
if(FLUXROPE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:${sanitizers}>")
  add_link_options(${sanitizers})
endif()

find_package(PkgConfig REQUIRED)
