if(NOT FLUXROPE_VIEWER)
  return()
endif()
include(CheckLanguage)
check_language(CXX)
pkg_check_modules(WINDOW QUIET IMPORTED_TARGET glfw3 epoxy imgui stb sdl2)
find_path(IMGUI_BACKENDS imgui_impl_glfw.h HINTS ${WINDOW_INCLUDE_DIRS} PATH_SUFFIXES backends)
if(NOT WINDOW_FOUND OR NOT IMGUI_BACKENDS OR NOT CMAKE_CXX_COMPILER)
  fluxrope_missing(VIEWER "g++, libglfw3-dev, libepoxy-dev, libimgui-dev, libsdl2-dev and libstb-dev")
  return()
endif()
enable_language(CXX)

add_executable(fluxrope-view
  input.c main.c measure.c options.c viewer.c waker.c window.c
  client/roles.c client/series.c client/session.c client/steering.c
  scene/camera.c scene/colours.c scene/navigation.c scene/picture.c scene/scene.c scene/streamlines.c scene/surface.c
  scene/tracers.c scene/volume.c
  outreach/capture.c outreach/kiosk.c outreach/recorder.c outreach/sound.c
  ui/actions.c ui/controls.c ui/dashboard.c ui/figure.c ui/gamepad.c ui/panel.c ui/plot.c ui/pointer.c ui/sheets.c
  ui/ticks.c ui/ui_imgui.cpp)
target_include_directories(fluxrope-view PRIVATE .)
target_include_directories(fluxrope-view SYSTEM PRIVATE ${IMGUI_BACKENDS})
find_package(Threads REQUIRED)
target_link_libraries(fluxrope-view PRIVATE fluxrope_client PkgConfig::WINDOW Threads::Threads ${CMAKE_DL_LIBS})
install(TARGETS fluxrope-view DESTINATION bin)
