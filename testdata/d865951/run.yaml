column: {machine: station}
threads: 1
time-limit: 1m
