# Sourced by the tests before mpirun. Open MPI stays on this machine, even inside a batch job: no
# remote launcher, and ranks that talk by shared memory.
export OMPI_MCA_plm=isolated OMPI_MCA_ras=^slurm,gridengine,tm,lsf OMPI_MCA_oob_tcp_if_include=lo
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
# There may be more ranks than cores, and containers run as root.
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
export OMPI_MCA_hwloc_base_binding_policy=none
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
# After a failure, mpirun would wait a second between the signals that end the other ranks.
export OMPI_MCA_odls_base_sigkill_timeout=0
# Open MPI leaks, from plug-ins that are unloaded before a suppression could name them.
export OMPI_MCA_mca_base_env_list=LSAN_OPTIONS=detect_leaks=0
# Without /sys, as in a chroot, hwloc complains on the standard error that the tests compare.
export HWLOC_HIDE_ERRORS=2
