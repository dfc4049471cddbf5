# The arguments of dask_jobqueue.SLURMCluster, for `distribute --slurm`. One job is one worker.
queue: normal
cores: 1
memory: 2GB
walltime: "04:00:00"
