"""The heater of examples/heater.yaml, from Python. Export it here as controller.c, in f64, and run:

cc -O2 -shared -fPIC controller.c -o controller.so && python3 loop.py
"""
import ctypes

library = ctypes.CDLL("./controller.so")
# Doubles, so that the state is aligned.
state = (ctypes.c_double * (library.controller_state_size() // 8 + 1))()
signals, u = (ctypes.c_double * 2)(), (ctypes.c_double * 1)()

library.controller_reset(state)
temperature, on_the_way = 0.0, [0.0] * 3
for sample in range(300):
    signals[:] = temperature, 40
    if library.controller_step(state, signals, u) < 0:
        print("the sensor gave no number")
    on_the_way.append(u[0])
    # The heater is 15% stronger than its model.
    temperature = 0.971833 * temperature + 0.02915 * on_the_way.pop(0)
print(f"{temperature:.3f}")
