# A function that two builds of the sweep both define would be linked once, perhaps with instructions that the
# processor lacks.
foreach(object IN LISTS OBJECTS)
  execute_process(COMMAND ${NM} --demangle ${object} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
  if(NOT symbols MATCHES "::kernels" OR symbols MATCHES " [WT] [^\n]*")
    message(FATAL_ERROR "${object} must export its kernel table and no function: ${CMAKE_MATCH_0}")
  endif()
endforeach()
