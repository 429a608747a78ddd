% The heater of examples/heater.yaml, from Octave. Export it here as controller.c, in f64, and run:
%   mkoctfile --mex controller_mex.c controller.c && octave-cli loop.m
state = controller_mex();
temperature = 0;
on_the_way = [0 0 0];
for sample = 1:300
  [u, state] = controller_mex(state, [temperature, 40]);
  % The heater is 15% stronger than its model.
  temperature = 0.971833 * temperature + 0.02915 * on_the_way(1);
  on_the_way = [on_the_way(2:end), u];
end
fprintf("%.3f\n", temperature);
