cmake_minimum_required(VERSION 3.20)
project(scoria-bench CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Vulkan REQUIRED)
find_program(GLSLANG glslangValidator REQUIRED)

file(GLOB shaderSources CONFIGURE_DEPENDS shaders/*.comp shaders/*.vert shaders/*.tes? shaders/*.frag)
file(GLOB shaderIncludes CONFIGURE_DEPENDS shaders/*.glsl)
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/shaders)
foreach(source ${shaderSources})
  get_filename_component(name ${source} NAME)
  set(binary ${CMAKE_BINARY_DIR}/shaders/${name}.spv)
  add_custom_command(
    OUTPUT ${binary}
    COMMAND ${GLSLANG} -V --quiet -o ${binary} ${source}
    DEPENDS ${source} ${shaderIncludes})
  list(APPEND shaderBinaries ${binary})
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.cc gpu/*.cc workloads/*.cc)
add_executable(scoria-bench ${sources} ${shaderBinaries})
target_include_directories(scoria-bench PRIVATE .)
target_compile_options(scoria-bench PRIVATE -O1 -Wall)
target_link_libraries(scoria-bench PRIVATE Vulkan::Vulkan)
