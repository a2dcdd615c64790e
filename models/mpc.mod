# Model-predictive control: steer a car onto a straight lane and hold a speed, from whatever state it is in.
# Each solve plans N steps ahead, the first of which is applied. models/mpc_loop.c is the loop:
#     cograd emit models/mpc.mod --solver --tunable now -o mpc.c
#     cc -O2 -I. models/mpc_loop.c mpc.c -lm && ./a.out

param N := 20 integer >= 1;
param dt := 0.1 > 0;                    # seconds
param wheelbase := 2.7 > 0;             # metres
param cruise := 15;                     # metres a second
param grip := 4 > 0;                    # the most sideways acceleration
param now{i in 1..3} default if i = 1 then 3 else if i = 3 then 10 else 0;      # offset, heading and speed

var offset{0..N} := now[1];             # from the middle of the lane
var heading{0..N} := now[2];
var speed{0..N} := now[3];
var steer{0..N-1} >= -0.4, <= 0.4;
var throttle{0..N-1} >= -3, <= 2;

var turning{k in 0..N-1} = speed[k] * tan(steer[k]) / wheelbase;

minimize cost:
    sum{k in 1..N} (offset[k]^2 + 20 * heading[k]^2 + (speed[k] - cruise)^2)
  + sum{k in 0..N-1} (50 * steer[k]^2 + 0.5 * throttle[k]^2);

subject to start_offset: offset[0] = now[1];
subject to start_heading: heading[0] = now[2];
subject to start_speed: speed[0] = now[3];
subject to drift{k in 0..N-1}: offset[k+1] = offset[k] + dt * speed[k] * sin(heading[k] + dt / 2 * turning[k]);
subject to turn{k in 0..N-1}: heading[k+1] = heading[k] + dt * turning[k];
subject to accelerate{k in 0..N-1}: speed[k+1] = speed[k] + dt * throttle[k];
subject to comfort{k in 0..N-1}: -grip <= speed[k] * turning[k] <= grip;
