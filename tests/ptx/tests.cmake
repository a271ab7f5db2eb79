# What nvcc makes of the step.
if(SPATE_NVCC_COMMAND)
  add_test(NAME Cuda.TheDefaultKernelFitsTheGpu COMMAND ${PROJECT_SOURCE_DIR}/tools/kernel_figures.py ${SPATE_NVCC_COMMAND})
endif()
