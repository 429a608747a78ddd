/* The servo of examples/servo.yaml, turned to 1 rad from its one sensor. Export it here as controller.c, in f32. */
#include "controller.h"
#include "machine.h"

int main(void) {
  static controller_state state;
  controller_real signals[CONTROLLER_SIGNALS], u[CONTROLLER_INPUTS];
  controller_reset(&state);
  for (int sample = 0; sample < 600; sample++) {
    signals[CONTROLLER_SIGNAL_LOADANGLE] = read_angle();
    signals[CONTROLLER_SIGNAL_REFERENCE_LOADANGLE] = 1;
    if (controller_step(&state, signals, u) < 0) print("The sensor gave no number.\n");
    apply_voltage(u[CONTROLLER_INPUT_VOLTAGE], CONTROLLER_SAMPLE_TIME);
  }
  return report_angle(1);
}
