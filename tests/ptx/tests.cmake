# What nvcc makes of the step.
set(tools ${PROJECT_SOURCE_DIR}/tools)
add_test(NAME Ptx.UnknownInstructionsAreRefused COMMAND ${CMAKE_CURRENT_LIST_DIR}/refusals.py ${tools}/ptx_to_cpp.py)
if(NOT SPATE_NVCC_COMMAND)
  return()
endif()

add_test(NAME Cuda.TheDefaultKernelFitsTheGpu COMMAND ${tools}/kernel_figures.py ${SPATE_NVCC_COMMAND})
add_test(NAME Cuda.TheDefaultKernelKeepsToItsIssueSlots
         COMMAND ${tools}/issue_slots.py ${PROJECT_BINARY_DIR}/nvdisasm ${SPATE_NVCC_COMMAND})
set_tests_properties(Cuda.TheDefaultKernelKeepsToItsIssueSlots PROPERTIES SKIP_RETURN_CODE 77)

add_library(spate_translated_step OBJECT)
target_include_directories(spate_translated_step BEFORE PRIVATE emulation/include ptx)
# Each is one function of many thousand lines, which would take minutes to optimise.
target_compile_options(spate_translated_step PRIVATE -O0 -g0 -fwrapv -fsanitize=address)

function(translate_step name sparse)
  set(source ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/default_step.cu)
  set(stem ${CMAKE_CURRENT_BINARY_DIR}/${name})
  add_custom_command(
    OUTPUT ${stem}.ptx DEPENDS ${source} DEPFILE ${stem}.d VERBATIM
    COMMAND ${SPATE_NVCC_COMMAND} -arch=sm_80 -ptx -DSPARSE=${sparse} -I${PROJECT_SOURCE_DIR}/kernels -MD -MF ${stem}.d
            -o ${stem}.ptx ${source})
  add_custom_command(OUTPUT ${stem}.cpp DEPENDS ${stem}.ptx ${tools}/ptx_to_cpp.py VERBATIM
                     COMMAND ${tools}/ptx_to_cpp.py ${stem}.ptx ${name} ${stem}.cpp)
  target_sources(spate_translated_step PRIVATE ${stem}.cpp)
  set_source_files_properties(${stem}.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

translate_step(step_without_items false)
translate_step(step_with_items true)
target_sources(spate_emulated_tests PRIVATE ptx/translated_step.cpp)
set_source_files_properties(ptx/translated_step.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(spate_emulated_tests PRIVATE spate_translated_step)
