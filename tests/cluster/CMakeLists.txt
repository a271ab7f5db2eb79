# Real Slurm, several hosts and a second MPI.
if(NOT SPATE_HAS_MPI)
  return()
endif()
set(here ${CMAKE_CURRENT_SOURCE_DIR})
set(program $<TARGET_FILE:spate>)

add_test_needing(GpuCheck.GoesOnAndGivesAVerdict python3 ${here}/gpu_check_test.py ${program} "${launch_words}")

# The others know the options of Debian's Slurm and of its two MPI libraries.
if(NOT MPI_CXX_LIBRARIES MATCHES "^/usr/lib/[^;]*/openmpi/")
  return()
endif()
set(for_hosts "python3 unshare nsenter ip")

# The program's own objects, but for the one that calls MPI. The linker then passes over that one in spate_parallel.
set(with_mpich none)
pkg_check_modules(Mpich QUIET IMPORTED_TARGET mpich)
if(Mpich_FOUND AND NOT HDF5_IS_PARALLEL)
  set(calls_mpi ${PROJECT_SOURCE_DIR}/src/parallel/mpi_ranks.cpp)
  set_source_files_properties(${calls_mpi} TARGET_DIRECTORY spate_parallel PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  add_executable(spate_mpich ${calls_mpi} $<TARGET_OBJECTS:spate>)
  target_compile_definitions(spate_mpich PRIVATE MPICH_SKIP_MPICXX)
  # Open MPI comes along with spate_cli, and has the same symbols.
  target_link_libraries(spate_mpich PRIVATE PkgConfig::Mpich spate_cli spate_warnings)
  target_link_options(spate_mpich PRIVATE LINKER:--as-needed)
  set_target_properties(spate_mpich PROPERTIES EXPORT_COMPILE_COMMANDS OFF)  # the linter has seen the file
  set(with_mpich $<TARGET_FILE:spate_mpich>)
  add_test_needing(TwoHosts.Mpich "${for_hosts} mpiexec.mpich"
                   ${here}/isolated.sh ${here}/hosts_test.py ${with_mpich} mpiexec.mpich ${program} Mpich)
endif()
add_test_needing(TwoHosts.OpenMpi "${for_hosts}"
                 ${here}/isolated.sh ${here}/hosts_test.py ${program} ${MPIEXEC_EXECUTABLE} ${program} OpenMpi)

foreach(suite Launching Requeueing)
  add_test_needing(Slurm.${suite} "${for_hosts} script sbatch /usr/sbin/munged /usr/sbin/slurmctld /usr/sbin/slurmd"
                   ${here}/isolated.sh ${here}/slurm_test.py ${program} ${MPIEXEC_EXECUTABLE} ${with_mpich} ${suite})
endforeach()
