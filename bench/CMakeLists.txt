file(GLOB bench_sources CONFIGURE_DEPENDS *.c)
add_library(fluxrope_bench STATIC ${bench_sources})
target_include_directories(fluxrope_bench PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(fluxrope_bench PUBLIC fluxrope_solver)
