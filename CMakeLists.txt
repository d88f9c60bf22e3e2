# Built by `npm run build`, which first fetches libnode and generates the entry points.
cmake_minimum_required(VERSION 3.18)
project(scoria C CXX)
include(CheckCCompilerFlag)

set(CMAKE_C_STANDARD 11)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
add_compile_options(-Wall -Wextra)

set(BUILD_FOLDER ${PROJECT_SOURCE_DIR}/build)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${BUILD_FOLDER}/driver)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${BUILD_FOLDER}/driver)
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)

# V8 cannot start twice, so neither library is ever unloaded.
add_link_options(LINKER:-z,nodelete LINKER:-z,noexecstack)

add_library(vulkan_scoria SHARED icd/shim.c)
target_link_libraries(vulkan_scoria PRIVATE ${CMAKE_DL_LIBS} pthread)

add_library(scoria_runtime SHARED
  icd/bindings.cc
  icd/bundle.cc
  icd/heap-pages.cc
  icd/pool.cc
  icd/queue.cc
  icd/runtime.cc
  icd/stacks.cc
  icd/stream.c
  icd/threads.cc
  ${BUILD_FOLDER}/generated/entry-points.c)
target_include_directories(scoria_runtime PRIVATE icd)
# libnode's own headers come first: cmake-js offers those of another Node.
target_include_directories(scoria_runtime SYSTEM PRIVATE
  ${BUILD_FOLDER}/libnode/usr/include/node ${BUILD_FOLDER}/libnode/usr/include ${CMAKE_JS_INC})
target_compile_definitions(scoria_runtime PRIVATE NAPI_DISABLE_CPP_EXCEPTIONS)
check_c_compiler_flag(-mtls-dialect=gnu2 HAS_TLS_DESCRIPTORS)
target_compile_options(scoria_runtime PRIVATE
  $<$<BOOL:${HAS_TLS_DESCRIPTORS}>:-mtls-dialect=gnu2>
  -fno-strict-aliasing $<$<COMPILE_LANGUAGE:CXX>:-fno-exceptions -fno-rtti>)
target_link_directories(scoria_runtime PRIVATE ${BUILD_FOLDER}/driver/lib)
target_link_libraries(scoria_runtime PRIVATE :scoria-node.so :libuv.so.1 ${CMAKE_DL_LIBS} pthread)
# An RPATH, unlike a RUNPATH, also finds the libraries that libnode needs.
target_link_options(scoria_runtime PRIVATE
  LINKER:--disable-new-dtags LINKER:--version-script=${PROJECT_SOURCE_DIR}/icd/runtime.map)
set_target_properties(scoria_runtime PROPERTIES INSTALL_RPATH $ORIGIN/lib)

add_executable(write_code_cache icd/write-code-cache.c)
target_link_libraries(write_code_cache PRIVATE scoria_runtime)
target_link_options(write_code_cache PRIVATE LINKER:--allow-shlib-undefined)
set_target_properties(write_code_cache PROPERTIES INSTALL_RPATH $ORIGIN)
