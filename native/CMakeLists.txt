option(DIFFBMP_WERROR "Treat warnings as errors" OFF)
option(DIFFBMP_CUDA "Offer the cuda addon where nvcc is found" ON)
option(DIFFBMP_OPTIMIZE "Optimise, as every build but a test's should" ON)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
find_package(Threads REQUIRED)

if(NOT DIFFBMP_OPTIMIZE AND NOT MSVC)
  # zig would take -O0 as a wish for debugging's checks and symbols too.
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-O0;-g0;-fno-sanitize=undefined>")
endif()

# Adds sources that are compiled as one file, since reading the same headers again is much of a build's time.
# So no two of them may have a private name in common.
function(diffbmp_unit target unit)
  target_sources(${target} PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${unit})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

function(diffbmp_warnings target)
  if(MSVC)
    set(flags /W3 /utf-8 $<$<BOOL:${DIFFBMP_WERROR}>:/WX>)
  else()
    set(flags -Wall -Wextra $<$<BOOL:${DIFFBMP_WERROR}>:-Werror>)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()

add_library(binding OBJECT binding/throttling.cpp)
diffbmp_unit(binding calls binding/addon.cpp binding/arguments.cpp binding/plans.cpp core/texture_set.cpp)
target_include_directories(binding SYSTEM PRIVATE ${CMAKE_JS_INC})
set(DIFFBMP_NAPI NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL)
target_compile_definitions(binding PRIVATE ${DIFFBMP_NAPI})
diffbmp_warnings(binding)

# A Windows library names the program that its imports come from. The import library for node.exe is made here.
if(MSVC)
  execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                          ${CMAKE_STATIC_LINKER_FLAGS})
  # With cmake-js's hook, this lets the program have another name.
  list(APPEND CMAKE_JS_LIB delayimp)
  set(link_flags /DELAYLOAD:NODE.EXE)
elseif(MINGW)
  set(CMAKE_JS_LIB ${CMAKE_BINARY_DIR}/libnode.a)
  execute_process(COMMAND ${CMAKE_DLLTOOL} -d ${CMAKE_JS_NODELIB_DEF} -l ${CMAKE_JS_LIB}
                  WORKING_DIRECTORY ${CMAKE_BINARY_DIR})
  # Users have none of MinGW's own libraries.
  set(link_flags -static -s)
elseif(APPLE)
  set(link_flags -undefined dynamic_lookup)
endif()

# An addon is the binding plus one renderer. It is written to NAME.node at the top of the build folder.
function(diffbmp_addon name)
  add_library(${name} MODULE ${ARGN} $<TARGET_OBJECTS:binding> ${CMAKE_JS_SRC})
  target_include_directories(${name} SYSTEM PRIVATE ${CMAKE_JS_INC})
  target_link_libraries(${name} PRIVATE ${CMAKE_JS_LIB} Threads::Threads)
  target_link_options(${name} PRIVATE ${link_flags})
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".node" LIBRARY_OUTPUT_DIRECTORY $<1:${CMAKE_BINARY_DIR}>)
  diffbmp_warnings(${name})
endfunction()

add_subdirectory(cpu)

file(REMOVE ${CMAKE_BINARY_DIR}/has-cuda-target ${CMAKE_BINARY_DIR}/why-no-cuda)
if(DIFFBMP_CUDA AND NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(cuda)
endif()
