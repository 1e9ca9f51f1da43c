diffbmp_addon(cpu)
diffbmp_unit(cpu renderer bins.cpp cpu_renderer.cpp instruction_sets.cpp thread_pool.cpp window_set.cpp)

# The packer, the encoder and the work on pixels need no renderer, and run on the processor whichever one draws.
diffbmp_unit(cpu packer ../pack/distance_field.cpp ../pack/holes.cpp ../pack/layout.cpp ../pack/outline.cpp
             ../pack/packer.cpp ../pack/settler.cpp)
diffbmp_unit(cpu encoder ../encode/deflate.cpp ../encode/encoder.cpp ../encode/pack_bits.cpp ../encode/picture.cpp
             ../encode/stamp_layer.cpp)
diffbmp_unit(cpu pixels ../pixels/maps.cpp ../pixels/mips.cpp ../pixels/outline.cpp ../pixels/relief.cpp)
diffbmp_unit(cpu exports ../binding/encoding.cpp ../binding/packing.cpp ../binding/pixels.cpp)
target_compile_definitions(cpu PRIVATE ${DIFFBMP_NAPI})

if(NOT MSVC)
  # Lets Adam's roots vectorise.
  target_compile_options(cpu PRIVATE -fno-math-errno -fno-trapping-math -fno-strict-aliasing)
endif()

# Compiles the kernels for one instruction set. The further arguments are the compiler's flags for it.
function(add_kernels lanes)
  add_library(kernels_${lanes} OBJECT kernels.cpp)
  target_compile_definitions(kernels_${lanes} PRIVATE DIFFBMP_LANES=${lanes} DIFFBMP_LANES_HEADER="lanes/${lanes}.h")
  target_compile_options(kernels_${lanes} PRIVATE ${ARGN})
  if(NOT MSVC)
    # The kernels view one block of scratch memory as hits of several types.
    target_compile_options(kernels_${lanes} PRIVATE -fno-strict-aliasing -fno-math-errno)
  endif()
  diffbmp_warnings(kernels_${lanes})
  target_sources(cpu PRIVATE $<TARGET_OBJECTS:kernels_${lanes}>)
endfunction()

# Ask the compiler what it builds for: when cross-compiling, CMake's own variables name the wrong processor.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#if !defined(__x86_64__) && !defined(_M_X64)\n#error\n#endif\nint main() {}" DIFFBMP_X64)
check_cxx_source_compiles("#if !defined(__aarch64__) && !defined(_M_ARM64)\n#error\n#endif\nint main() {}" DIFFBMP_ARM64)

add_kernels(scalar)
if(DIFFBMP_X64)
  target_compile_definitions(cpu PRIVATE DIFFBMP_X64)
  if(MSVC)
    add_kernels(avx2 /arch:AVX2)
    add_kernels(avx512 /arch:AVX512)
  else()
    set(avx2 -mavx2 -mfma -mbmi -mbmi2)
    if(MINGW)
      # On Windows, GCC aligns the stack to 16 bytes only, and yet spills wider vectors to it with aligned moves.
      list(APPEND avx2 -Wa,-muse-unaligned-vector-move)
    endif()
    add_kernels(avx2 ${avx2})
    add_kernels(avx512 ${avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vbmi)
  endif()
elseif(DIFFBMP_ARM64)
  target_compile_definitions(cpu PRIVATE DIFFBMP_ARM64)
  add_kernels(neon)
endif()
