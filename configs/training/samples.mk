# What `make train MODEL=nNN` collects: arguments of `solver collect`. Training, validation and test
# instances take their seeds from 1, 2 and 3 million on; experiments and benchmarks from 4 million on.

n10.train = -tasks 10 -count 60000 -shard-size 1000 -time-limit 2s -rollouts 1 -mirror
n10.validation = -tasks 10 -count 2000 -shard-size 1000 -time-limit 2s
n10.test = -tasks 10 -count 5000 -shard-size 1000 -time-limit 2s

n15-base.train = -tasks 15 -count 200000 -shard-size 250 -time-limit 1s -rollouts 1 -mirror
n15-base.validation = $(n15.validation)
n15-base.test = $(n15.test)

n15.train = -tasks 15 -count 12000 -shard-size 250 -time-limit 1s -rollouts 4 -mirror
n15.drills = -tasks 15 -count 130000 -shard-size 1000 -draws 15 -rollouts 1 -mirror
n15.validation = -tasks 15 -count 1000 -shard-size 250 -time-limit 2s
n15.test = -tasks 15 -count 2000 -shard-size 250 -time-limit 2s

n20.train = -tasks 20 -count 36000 -shard-size 50 -time-limit 1s -rollouts 2 -mirror
n20.validation = -tasks 20 -count 200 -shard-size 50 -time-limit 2s
n20.test = -tasks 20 -count 400 -shard-size 50 -time-limit 2s

n25.train = -tasks 25 -count 1500 -shard-size 10 -time-limit 4s -rollouts 2 -mirror
n25.validation = -tasks 25 -count 20 -shard-size 10 -time-limit 4s
n25.test = -tasks 25 -count 100 -shard-size 25 -time-limit 20s

# The paper's budget: `make train MODEL=paper/n20`.
paper/n10.train = -tasks 10 -count 200000
paper/n10.validation = -tasks 10 -count 20000
paper/n10.test = -tasks 10 -count 20000
paper/n15.train = -tasks 15 -count 60000
paper/n15.validation = -tasks 15 -count 6000
paper/n15.test = -tasks 15 -count 6000
paper/n20.train = -tasks 20 -count 20000
paper/n20.validation = -tasks 20 -count 2000
paper/n20.test = -tasks 20 -count 2000
paper/n25.train = -tasks 25 -count 2000
paper/n25.validation = -tasks 25 -count 200
paper/n25.test = -tasks 25 -count 200

# `general` is a mix: family, tasks, instances, failures of each, and the time for each. The validation
# and the test get a twentieth as many instances. `sky`, `orders`, `imaging` and `budget` are kept out.
general.mix = \
  ovens:20:1000:20:300ms ovens:25:1200:30:300ms ovens:35:200:30:400ms crew:20:500:10:60ms crew:25:500:15:100ms \
  queue:20:200:5:50ms accept:16:300:8:500ms accept:18:100:8:1s changeover:16:300:20:500ms changeover:20:200:20:500ms \
  rooms:30:600:10:100ms strips:25:100:15:200ms busy:25:100:12:100ms firm:30:500:5:100ms avionics:20:300:10:100ms \
  dense:20:100:10:100ms matrix:18:100:10:100ms lines:20:100:12:100ms bays:16:200:6:50ms network:25:100:8:100ms

# `general-base`, from which it starts, has no ties in its mix.
general-base.mix = \
  accept:16:1500:8:1s accept:18:500:8:1s accept:20:150:8:2s changeover:16:1200:20:1s \
  changeover:20:800:20:1s changeover:24:150:10:1s rooms:30:4000:10:200ms rooms:40:600:10:200ms \
  strips:25:400:15:200ms busy:25:400:12:100ms firm:30:3000:5:100ms avionics:20:1200:10:100ms \
  dense:20:400:10:100ms matrix:18:400:10:100ms lines:20:400:12:100ms bays:16:1500:6:50ms \
  network:25:400:8:100ms
